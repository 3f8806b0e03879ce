// A verifier in small: does this loop leave the largest element of a[0..n) in `best`?
//
//     best = a[0];
//     for (i = 1; i < n; i++)        // invariant: 1 <= i <= n, and no a[k] with k < i exceeds best
//         if (a[i] > best) best = a[i];
//
// Three conditions prove it for every n and every array. A faulty copy compares with a[i - 1].
//
//     cc loop.c $(pkg-config --cflags --libs residua) -o loop

#include <inttypes.h>
#include <stdio.h>

#include <residua.h>

typedef struct {
    residua_solver *s;
    residua_term a, n, i, best;
} program;

static residua_term both(residua_solver *s, residua_term left, residua_term right) {
    return residua_term_and(s, (residua_term[]){left, right}, 2);
}

// No element before `end` exceeds `best`.
static residua_term is_bound(program p, residua_term end, residua_term best) {
    residua_solver *s = p.s;
    const residua_term k = residua_term_variable(s, RESIDUA_SORT_INT);
    const residua_term from_start = residua_term_ge(s, k, residua_term_int(s, 0));
    const residua_term inside = both(s, from_start, residua_term_lt(s, k, end));
    const residua_term fits = residua_term_le(s, residua_term_select(s, p.a, k), best);
    return residua_term_forall(s, &k, 1, residua_term_implies(s, inside, fits));
}

static residua_term invariant(program p, residua_term i, residua_term best) {
    const residua_term started = residua_term_ge(p.s, i, residua_term_int(p.s, 1));
    const residua_term in_range = both(p.s, started, residua_term_le(p.s, i, p.n));
    return both(p.s, in_range, is_bound(p, i, best));
}

// A condition is proved if no state meets what is given and breaks what is wanted.
static residua_answer verify(program p, const char *name, residua_term given, residua_term wanted) {
    const residua_term breach[] = {given, residua_term_not(p.s, wanted)};
    residua_answer answer = RESIDUA_UNKNOWN;
    if (residua_solver_check_assuming(p.s, breach, 2, &answer) != RESIDUA_OK) {
        printf("%s: undecided (%s)\n", name, residua_solver_message(p.s));
    } else {
        printf("%s: %s\n", name, answer == RESIDUA_UNSAT ? "proved" : "fails");
    }
    return answer;
}

// One turn of the loop, which takes a[i] if that exceeds `rival`.
static void verify_turn(program p, const char *name, residua_term rival) {
    residua_solver *s = p.s;
    const residua_term item = residua_term_select(s, p.a, p.i);
    const residua_term best = residua_term_ite(s, residua_term_gt(s, item, rival), item, p.best);
    const residua_term next = residua_term_add(s, p.i, residua_term_int(s, 1));
    const residua_term given = both(s, invariant(p, p.i, p.best), residua_term_lt(s, p.i, p.n));
    if (verify(p, name, given, invariant(p, next, best)) != RESIDUA_SAT) return;

    const char *labels[] = {"best", "a[i - 1]", "a[i]"};
    const residua_term shown[] = {p.best, rival, item};
    for (int at = 0; at < 3; at++) {
        int64_t value;
        if (residua_solver_value_int(s, shown[at], &value) == RESIDUA_OK) {
            printf("  %s = %" PRId64 "\n", labels[at], value);
        }
    }
}

int main(void) {
    static char memory[512 * 1024];
    residua_solver *s = residua_solver_new_in(memory, sizeof memory);
    // With quantifiers over arrays, a check need not end by itself.
    if (residua_solver_set_fuel(s, 10000000) != RESIDUA_OK) return 1;

    program p = {.s = s};
    const residua_type integers = residua_type_array(s, residua_type_int(), residua_type_int());
    p.a = residua_term_declare_typed(s, "a", integers);
    p.n = residua_term_declare(s, "n", RESIDUA_SORT_INT);
    p.i = residua_term_declare(s, "i", RESIDUA_SORT_INT);
    p.best = residua_term_declare(s, "best", RESIDUA_SORT_INT);
    const residua_term one = residua_term_int(s, 1);
    const residua_term first = residua_term_select(s, p.a, residua_term_int(s, 0));

    const residua_term at_entry = invariant(p, one, first);
    verify(p, "entry", residua_term_ge(s, p.n, one), at_entry);
    verify_turn(p, "turn", p.best);
    const residua_term at_exit = invariant(p, p.i, p.best);
    const residua_term has_ended = both(s, at_exit, residua_term_ge(s, p.i, p.n));
    verify(p, "exit", has_ended, is_bound(p, p.n, p.best));
    verify_turn(p, "faulty turn", residua_term_select(s, p.a, residua_term_sub(s, p.i, one)));

    residua_solver_free(s);
    return 0;
}
