// Sets of solutions.

#include "check.h"

static residua_solver *s;

static uint64_t count_of(residua_set set) {
    uint64_t count;
    OK(residua_set_count(s, set, &count));
    return count;
}

static bool note_unpaid(void *seen, const residua_solution *solution) {
    int64_t amount;
    OK(residua_solution_value_int(solution, 0, &amount));
    CHECK(amount > 0 && amount < 64 && !can_pay(amount) && !(*(uint64_t *)seen >> amount & 1));
    *(uint64_t *)seen |= (uint64_t)1 << amount;
    return true;
}

static bool stop_at_third(void *calls, const residua_solution *solution) {
    (void)solution;
    GIVES(residua_solver_reset(s), RESIDUA_ERROR_BUSY);
    return ++*(int *)calls < 3;
}

static bool show(void *context, const residua_solution *solution) {
    return residua_solution_print(solution, residua_buffer_write, context) == RESIDUA_OK;
}

static void coins(void) {
    const residua_term x = integer(s, "x");
    residua_set natural, payable, other, unpaid, again;
    OK(residua_solver_assert(s, residua_term_ge(s, x, residua_term_int(s, 0))));
    OK(residua_solver_solutions(s, &natural));
    OK(residua_set_of(s, is_payable(s, x), &x, 1, &payable));
    OK(residua_set_complement(s, payable, &other));
    OK(residua_set_intersection(s, natural, other, &unpaid));
    OK(residua_set_union(s, payable, unpaid, &again));
    CHECK(count_of(unpaid) == 6 * 10 / 2 && count_of(payable) == RESIDUA_INFINITE);
    WRITES(residua_set_count_decimal(s, payable, OUT), "infinite");

    uint64_t seen = 0;
    int calls = 0;
    bool holds;
    OK(residua_set_list(s, unpaid, note_unpaid, &seen));
    for (int64_t amount = 0; amount < 64; amount++) {
        OK(residua_set_contains(s, payable, &amount, 1, &holds));
        CHECK(holds == can_pay(amount) && holds != (seen >> amount & 1));
    }
    OK(residua_set_list(s, payable, stop_at_third, &calls));
    CHECK(calls == 3);

    WRITES(residua_set_equiv(s, natural, again, show, output(), &holds), "");
    CHECK(holds);
    WRITES(residua_set_subset(s, payable, natural, show, output(), &holds), "");
    CHECK(holds);
    WRITES(residua_set_subset(s, natural, payable, show, output(), &holds), "x=1");
    CHECK(!holds);
    OK(residua_set_equiv(s, payable, natural, NULL, NULL, &holds));
    CHECK(!holds);

    residua_optimum optimum;
    WRITES(residua_set_maximize(s, unpaid, x, OUT, &optimum), "59");
    CHECK(optimum == RESIDUA_OPTIMUM_ATTAINED);
    WRITES(residua_set_minimize(s, other, x, OUT, &optimum), "");
    CHECK(optimum == RESIDUA_OPTIMUM_UNBOUNDED);

    size_t minimal, residual;
    OK(residua_set_states(s, payable, RESIDUA_AUTOMATON_MINIMAL, &minimal));
    OK(residua_set_states(s, payable, RESIDUA_AUTOMATON_RESIDUAL, &residual));
    CHECK(0 < residual && residual <= minimal);
    GIVES(residua_set_states(s, payable, 2, &minimal), RESIDUA_ERROR_BAD_ARGUMENT);
    GIVES(residua_set_draw(s, payable, RESIDUA_AUTOMATON_MINIMAL, 3, OUT), RESIDUA_ERROR_TOO_LARGE);
    OK(residua_set_draw(s, natural, RESIDUA_AUTOMATON_MINIMAL, 100, OUT));
    CHECK(strstr(output()->text, "digraph"));

    GIVES(residua_set_list(s, unpaid, NULL, NULL), RESIDUA_ERROR_NULL);
    GIVES(residua_set_complement(s, unpaid, NULL), RESIDUA_ERROR_NULL);
    OK(residua_set_free(s, unpaid));
    GIVES(residua_set_free(s, unpaid), RESIDUA_ERROR_BAD_HANDLE);
    GIVES(residua_set_count(s, (residua_set){0}, &seen), RESIDUA_ERROR_BAD_HANDLE);
}

static bool inspect(void *calls, const residua_solution *solution) {
    size_t dimension;
    residua_sort sort;
    int64_t value;
    OK(residua_solution_dimension(solution, &dimension));
    WRITES(residua_solution_variable(solution, 1, OUT, &sort), "flag");
    OK(residua_solution_value_int(solution, 1, &value));
    CHECK(dimension == 2 && sort == RESIDUA_SORT_BOOL && value == 1);
    WRITES(residua_solution_value_decimal(solution, 0, OUT), "100000000000000000000");
    GIVES(residua_solution_value_int(solution, 0, &value), RESIDUA_ERROR_OVERFLOW);
    GIVES(residua_solution_value_int(solution, 2, &value), RESIDUA_ERROR_BAD_HANDLE);
    return ++*(int *)calls;
}

static void large_values(void) {
    residua_set box, side, ends;
    residua_sort sort;
    uint64_t count;
    size_t dimension;
    int calls = 0;
    OK(run(s, "(declare-const flag Bool) (declare-const x Int) (declare-const y Int)"
              "(assert (and flag (= x 100000000000000000000) (<= 1 y x)))"));
    OK(residua_solver_solutions(s, &box));
    OK(residua_solver_reset(s));
    GIVES(residua_set_count(s, box, &count), RESIDUA_ERROR_OVERFLOW);
    WRITES(residua_set_count_decimal(s, box, OUT), "100000000000000000000");
    OK(residua_set_project(s, box, (size_t[]){2}, 1, &side));
    OK(residua_set_dimension(s, side, &dimension));
    WRITES(residua_set_variable(s, side, 0, OUT, &sort), "y");
    CHECK(dimension == 1 && sort == RESIDUA_SORT_INT);
    OK(residua_set_project(s, box, (size_t[]){1, 0}, 2, &ends));
    OK(residua_set_list(s, ends, inspect, &calls));
    CHECK(calls == 1);
}

static void lower_bounds(void) {
    char text[2048], bounds[256] = "";
    residua_buffer found = {bounds, sizeof bounds, 0};
    residua_set queens;
    int calls = 0;
    for (int i = 0; i < 10; i++) {
        int length = snprintf(text, sizeof text, "(declare-const q%d Int)(assert (<= 1 q%d 10))", i, i);
        for (int j = 0; j < i; j++)
            length += snprintf(text + length, sizeof text - (size_t)length,
                               "(assert (distinct (- q%d q%d) 0 %d (- %d)))", i, j, i - j, i - j);
        OK(run(s, text));
    }
    OK(residua_solver_solutions(s, &queens));
    OK(residua_set_list_any_order(s, queens, stop_at_third, &calls));
    CHECK(calls == 3);
    WRITES(residua_set_count_watched(s, queens, OUT, residua_buffer_write, &found), "724");
    CHECK(found.length > 0);
    WRITES(residua_set_count_watched(s, queens, OUT, NULL, NULL), "724");
}

int main(void) {
    s = residua_solver_new(SIZE_MAX);
    coins();
    OK(residua_solver_reset(s));
    large_values();
    OK(residua_solver_reset(s));
    lower_bounds();
    // This also ends the sets that were not freed.
    residua_solver_free(s);
    return 0;
}
