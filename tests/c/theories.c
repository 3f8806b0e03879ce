// Sorts, functions, arrays, datatypes, products and patterns.

#include "check.h"

static residua_answer given(residua_solver *s, residua_term formula) {
    residua_answer answer;
    OK(residua_solver_check_assuming(s, &formula, 1, &answer));
    return answer;
}

static void functions(residua_solver *s) {
    const residua_type thing = residua_type_declare(s, "Thing");
    const residua_function size = residua_function_declare(s, "size", &thing, 1, residua_type_int());
    const residua_term t = residua_term_declare_typed(s, "t", thing);
    const residua_term any = residua_term_variable_typed(s, thing);
    const residua_term of_t = residua_term_apply(s, size, &t, 1);
    const residua_term of_any = residua_term_apply(s, size, &any, 1);
    const residua_term body = between(s, 3, of_any, 4);
    const residua_pattern good = {&of_any, 1}, bare = {&any, 1}, ground = {&of_t, 1};
    CHECK(residua_type_of(s, t).bits == thing.bits);
    OK(residua_solver_assert(s, residua_term_forall_matching(s, &any, 1, body, &good, 1)));
    CHECK(given(s, equals(s, of_t, 5)) == RESIDUA_UNSAT);
    CHECK(given(s, residua_term_not(s, equals(s, of_t, 3))) == RESIDUA_SAT);
    CHECK(value_of(s, of_t) == 4);
    WRITES(run(s, "(check-sat-assuming ((< (size t) 3)))"), "unsat\n");

    POISONED(residua_term_forall_matching(s, &any, 1, body, &bare, 1), RESIDUA_ERROR_BAD_PATTERN);
    POISONED(residua_term_forall_matching(s, &any, 1, body, &ground, 1), RESIDUA_ERROR_BAD_PATTERN);
    POISONED(residua_term_apply(s, size, &of_t, 1), RESIDUA_ERROR_WRONG_SORT);
    POISONED(residua_term_apply(s, size, NULL, 0), RESIDUA_ERROR_WRONG_SORT);
    POISONED(residua_term_apply(s, size, NULL, 1), RESIDUA_ERROR_NULL);
    POISONED(residua_term_add(s, t, of_t), RESIDUA_ERROR_WRONG_SORT);
    POISONED(residua_term_not(s, (residua_term){size.bits}), RESIDUA_ERROR_BAD_HANDLE);
    POISONED(residua_term_variable_typed(s, (residua_type){t.bits}), RESIDUA_ERROR_BAD_HANDLE);
    GIVES(residua_type_status(residua_type_declare(s, NULL)), RESIDUA_ERROR_NULL);
}

static void arrays(residua_solver *s) {
    const residua_term i = integer(s, "i"), j = integer(s, "j");
    const residua_term zeros = residua_term_constant_array(s, residua_type_int(), residua_term_int(s, 0));
    const residua_term written = residua_term_store(s, zeros, i, residua_term_int(s, 7));
    OK(residua_solver_assert(s, equals(s, i, 2)));
    CHECK(given(s, residua_term_eq(s, written, zeros)) == RESIDUA_UNSAT);
    CHECK(given(s, equals(s, residua_term_select(s, written, j), 7)) == RESIDUA_SAT);
    CHECK(value_of(s, j) == 2);
    WRITES(residua_term_print(s, residua_term_value(s, written), OUT),
           "(store ((as const (Array Int Int)) 0) 2 7)");
    POISONED(residua_term_select(s, i, j), RESIDUA_ERROR_WRONG_SORT);
    POISONED(residua_term_store(s, zeros, i, zeros), RESIDUA_ERROR_WRONG_SORT);

    const residua_type sorts[] = {residua_type_int(), residua_type_int()};
    const residua_type table = residua_type_array_over(s, sorts, 2, sorts[0]);
    const residua_term at[] = {i, j}, twice[] = {i, i};
    const residua_term sums = residua_term_lambda(s, at, 2, residua_term_add(s, i, j));
    const residua_term grid = residua_term_declare_typed(s, "grid", table);
    OK(residua_solver_assert(s, residua_term_eq(s, grid, residua_term_store_at(s, sums, twice, 2, j))));
    CHECK(given(s, equals(s, residua_term_select_at(s, grid, at, 2), 4)) == RESIDUA_UNSAT);
    CHECK(given(s, equals(s, residua_term_select_at(s, grid, at, 2), 9)) == RESIDUA_SAT);
    CHECK(value_of(s, j) == 7);
    POISONED(residua_term_select(s, grid, i), RESIDUA_ERROR_WRONG_SORT);
    POISONED(residua_term_lambda(s, twice, 2, i), RESIDUA_ERROR_WRONG_SORT);
    POISONED(residua_term_lambda(s, NULL, 0, i), RESIDUA_ERROR_WRONG_SORT);
    POISONED(residua_term_lambda(s, &zeros, 1, i), RESIDUA_ERROR_NOT_VARIABLE);
    GIVES(residua_type_status(residua_type_array_over(s, NULL, 0, table)), RESIDUA_ERROR_WRONG_SORT);
}

static void datatypes(residua_solver *s) {
    const residua_part parts[] = {
        {RESIDUA_PART_DATATYPE, "List", {0}},
        {RESIDUA_PART_CONSTRUCTOR, "cons", {0}},
        {RESIDUA_PART_FIELD, "head", residua_type_int()},
        {RESIDUA_PART_FIELD, "tail", residua_type_declared_at(0)},
        {RESIDUA_PART_CONSTRUCTOR, "nil", {0}},
    };
    residua_type list;
    GIVES(residua_type_declare_datatypes(s, parts, 4, &list), RESIDUA_ERROR_BAD_DATATYPE);
    GIVES(residua_type_declare_datatypes(s, parts + 1, 4, &list), RESIDUA_ERROR_BAD_DATATYPE);
    OK(residua_solver_push(s));
    OK(residua_type_declare_datatypes(s, parts, 5, &list));
    const residua_function cons = residua_function_constructor(s, list, 0);
    const residua_term items = residua_term_declare_typed(s, "items", list);
    const residua_term tail = residua_term_apply(s, residua_function_selector(s, cons, 1), &items, 1);
    OK(residua_solver_assert(s, residua_term_eq(s, tail, items)));
    CHECK(given(s, residua_term_is_made_by(s, items, cons)) == RESIDUA_UNSAT);
    CHECK(decide(s) == RESIDUA_SAT);
    WRITES(residua_term_print(s, residua_term_value(s, items), OUT), "nil");
    const residua_function head = residua_function_selector(s, cons, 0);
    const residua_term seven = residua_term_int(s, 7), pair[] = {residua_term_int(s, 1), items};
    const residua_term one = residua_term_apply(s, cons, pair, 2);
    WRITES(residua_term_print(s, residua_term_value(s, residua_term_update_field(s, one, head, seven)), OUT),
           "(cons 7 nil)");
    POISONED(residua_term_update_field(s, one, head, one), RESIDUA_ERROR_WRONG_SORT);
    POISONED(residua_term_update_field(s, seven, head, seven), RESIDUA_ERROR_WRONG_SORT);
    POISONED(residua_term_update_field(s, one, cons, seven), RESIDUA_ERROR_WRONG_SORT);
    GIVES(residua_function_status(residua_function_constructor(s, list, 2)), RESIDUA_ERROR_BAD_HANDLE);
    OK(residua_solver_pop(s));
    POISONED(residua_term_variable_typed(s, list), RESIDUA_ERROR_BAD_HANDLE);
}

static void recursion(residua_solver *s) {
    const residua_type sort = residua_type_int();
    const residua_function total = residua_function_declare(s, "total", &sort, 1, sort);
    const residua_term n = residua_term_variable_typed(s, sort), x = integer(s, "x");
    const residua_term zero = residua_term_int(s, 0);
    const residua_term before = residua_term_sub(s, n, residua_term_int(s, 1));
    const residua_term sum = residua_term_add(s, n, residua_term_apply(s, total, &before, 1));
    const residua_term body = residua_term_ite(s, residua_term_le(s, n, zero), zero, sum);
    GIVES(residua_function_define(s, total, &zero, 1, body), RESIDUA_ERROR_NOT_VARIABLE);
    GIVES(residua_function_define(s, total, NULL, 0, body), RESIDUA_ERROR_WRONG_SORT);
    GIVES(residua_function_define(s, total, NULL, 1, body), RESIDUA_ERROR_NULL);
    OK(residua_function_define(s, total, &n, 1, body));
    GIVES(residua_function_define(s, total, &n, 1, body), RESIDUA_ERROR_BAD_HANDLE);
    CHECK(given(s, equals(s, residua_term_apply(s, total, &x, 1), 55)) == RESIDUA_SAT);
    CHECK(value_of(s, x) == 10);
}

static void products(residua_solver *s) {
    const residua_term x = integer(s, "x"), y = integer(s, "y");
    POISONED(residua_term_mul(s, x, y), RESIDUA_ERROR_NOT_LINEAR);
    OK(residua_solver_assert(s, equals(s, residua_term_product(s, x, y), 35)));
    CHECK(given(s, between(s, 2, x, 4)) == RESIDUA_UNSAT);
    CHECK(given(s, between(s, 2, x, 6)) == RESIDUA_SAT);
    CHECK(value_of(s, residua_term_quotient(s, y, x)) == 1);
    CHECK(value_of(s, residua_term_remainder(s, y, x)) == 2);
}

static void bounded_products(residua_solver *s) {
    const residua_term x = integer(s, "x"), k = integer(s, "k");
    residua_set set;
    OK(residua_solver_assert(s, between(s, 1, k, 6)));
    OK(residua_solver_push(s));
    OK(residua_solver_assert(s, equals(s, residua_term_power(s, x, k), 64)));
    CHECK(given(s, equals(s, k, 5)) == RESIDUA_UNSAT);
    CHECK(given(s, equals(s, k, 3)) == RESIDUA_SAT);
    CHECK(value_of(s, x) == 4);
    OK(residua_solver_pop(s));

    OK(residua_solver_assert(s, residua_term_le(s, k, residua_term_product(s, x, x))));
    GIVES(residua_solver_solutions(s, &set), RESIDUA_ERROR_UNBOUNDED);
    WRITES(residua_solver_refused_term(s, OUT), "x");
    OK(residua_solver_assert(s, between(s, -2, x, 2)));
    OK(residua_solver_solutions(s, &set));
    WRITES(residua_set_count_decimal(s, set, OUT), "10");
    OK(residua_set_free(s, set));
}

static void abstraction(residua_solver *s) {
    const char *script = "(declare-const r Real)(check-sat-assuming ((< r 0.5) (>= r 0.5)))";
    GIVES(run(s, script), RESIDUA_ERROR_SCRIPT);
    OK(residua_solver_set_abstract(s, true));
    WRITES(run(s, script), "unsat\n");
}

static void matching(residua_solver *s) {
    OK(residua_solver_set_matching_only(s, true));
    WRITES(run(s, "(declare-fun f (Int) Int)"
                  "(assert (forall ((i Int)) (! (> i 0) :pattern ((f i)))))"
                  "(check-sat)(check-sat-assuming ((> (f 0) 0)))"),
           "unknown\nunsat\n");
}

int main(void) {
    void (*const tests[])(residua_solver *) = {
        functions, arrays, datatypes, recursion, products, bounded_products, abstraction, matching};
    for (size_t at = 0; at < sizeof tests / sizeof *tests; at++) {
        residua_solver *s = residua_solver_new(64 << 20);
        tests[at](s);
        residua_solver_free(s);
    }
    return 0;
}
