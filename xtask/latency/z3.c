// The questions through z3's simple solver, which skips its tactics.

#include "driver.h"

#include <z3.h>

static Z3_context context;
static Z3_solver solver;
static Z3_sort integer;
static Z3_ast x, y;

static void start(void) {
    Z3_config config = Z3_mk_config();
    context = Z3_mk_context(config);
    Z3_del_config(config);
    solver = Z3_mk_simple_solver(context);
    Z3_solver_inc_ref(context, solver);
    integer = Z3_mk_int_sort(context);
    x = Z3_mk_const(context, Z3_mk_string_symbol(context, "x"), integer);
    y = Z3_mk_const(context, Z3_mk_string_symbol(context, "y"), integer);
}

static void finish(void) {
    Z3_solver_dec_ref(context, solver);
    Z3_del_context(context);
}

static void push(void) { Z3_solver_push(context, solver); }

static void pop(void) { Z3_solver_pop(context, solver, 1); }

static Z3_ast times(int64_t factor, Z3_ast term) {
    if (factor == 1) return term;
    return Z3_mk_mul(context, 2, (Z3_ast[]){Z3_mk_int64(context, factor, integer), term});
}

static Z3_ast left_side(constraint c) {
    if (c.second == 0) return times(c.first, x);
    if (c.first == 0) return times(c.second, y);
    return Z3_mk_add(context, 2, (Z3_ast[]){times(c.first, x), times(c.second, y)});
}

static bool answer(const question *asked) {
    for (int at = 0; at < CONSTRAINTS; at++) {
        const constraint c = asked->constraints[at];
        const Z3_ast bound = Z3_mk_int64(context, c.bound, integer);
        Z3_solver_assert(context, solver, Z3_mk_le(context, left_side(c), bound));
    }
    const Z3_lbool result = Z3_solver_check(context, solver);
    require(result != Z3_L_UNDEF, "unknown");
    return result == Z3_L_TRUE;
}
