// The questions through Residua, with the same builder calls as z3.c makes.

#include "driver.h"

#include <residua.h>

static residua_solver *solver;
static residua_term x, y;

static void start(void) {
    solver = residua_solver_new(SIZE_MAX);
    x = residua_term_declare(solver, "x", RESIDUA_SORT_INT);
    y = residua_term_declare(solver, "y", RESIDUA_SORT_INT);
}

static void finish(void) { residua_solver_free(solver); }

static void succeed(residua_status status) {
    if (status != RESIDUA_OK) require(false, residua_solver_message(solver));
}

static void push(void) { succeed(residua_solver_push(solver)); }

static void pop(void) { succeed(residua_solver_pop(solver)); }

static residua_term times(int64_t factor, residua_term term) {
    return factor == 1 ? term : residua_term_mul(solver, residua_term_int(solver, factor), term);
}

static residua_term left_side(constraint c) {
    if (c.second == 0) return times(c.first, x);
    if (c.first == 0) return times(c.second, y);
    return residua_term_add(solver, times(c.first, x), times(c.second, y));
}

static bool answer(const question *asked) {
    for (int at = 0; at < CONSTRAINTS; at++) {
        const constraint c = asked->constraints[at];
        const residua_term bound = residua_term_int(solver, c.bound);
        succeed(residua_solver_assert(solver, residua_term_le(solver, left_side(c), bound)));
    }
    residua_answer result;
    succeed(residua_solver_check(solver, &result));
    return result == RESIDUA_SAT;
}
