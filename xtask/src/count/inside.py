"""inside.py SCRIPT ARGUMENT...: runs a Python script, and then prints its seconds, without its imports.

A script that reports `solving took N s` on standard error is taken at its word.
"""
import ast
import contextlib
import io
import re
import sys
import time


def main() -> None:
    sys.argv = sys.argv[1:]
    with open(sys.argv[0]) as source:
        tree = ast.parse(source.read())
    imports = [node for node in tree.body if isinstance(node, (ast.Import, ast.ImportFrom))]
    exec(compile(ast.Module(imports, []), sys.argv[0], "exec"), {})
    program, errors = compile(tree, sys.argv[0], "exec"), io.StringIO()
    start = time.perf_counter()
    with contextlib.redirect_stderr(errors):
        exec(program, {"__name__": "__main__"})
    seconds = time.perf_counter() - start
    own = re.search(r"solving took ([\d.]+) s", errors.getvalue())
    print(own[1] if own else seconds)


main()
