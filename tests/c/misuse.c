// A wrong call gives a status and a message, and leaves the solver usable.

#include "check.h"

#define SAYS(text) CHECK(strcmp(residua_solver_message(s), text) == 0)

static residua_solver *s;
static residua_term x, p;

static void null_pointers(void) {
    residua_answer answer = RESIDUA_SAT;
    size_t count;
    CHECK(residua_solver_new_in(NULL, 1 << 20) == NULL && residua_solver_new(0) == NULL);
    residua_solver_free(NULL);
    residua_buffer_write(NULL, "text", 4);
    CHECK(strcmp(residua_solver_message(NULL), "a pointer is NULL") == 0);
    GIVES(residua_solver_check(NULL, &answer), RESIDUA_ERROR_NULL);
    CHECK(answer == RESIDUA_UNKNOWN);
    GIVES(residua_solver_check(s, NULL), RESIDUA_ERROR_NULL);
    SAYS("residua_solver_check: a pointer is NULL");
    GIVES(residua_solver_check_assuming(s, NULL, 1, &answer), RESIDUA_ERROR_NULL);
    GIVES(residua_solver_unsat_core(s, NULL, 1, &count), RESIDUA_ERROR_NULL);
    GIVES(residua_solver_value_int(s, x, NULL), RESIDUA_ERROR_NULL);
    GIVES(residua_solver_value_decimal(s, x, NULL, NULL), RESIDUA_ERROR_NULL);
    GIVES(residua_solver_run(s, NULL, 1, OUT), RESIDUA_ERROR_NULL);
    GIVES(residua_solver_run_script(s, "", 0, NULL, OUT), RESIDUA_ERROR_NULL);
    POISONED(residua_term_declare(s, NULL, RESIDUA_SORT_INT), RESIDUA_ERROR_NULL);
    POISONED(residua_term_decimal(s, NULL), RESIDUA_ERROR_NULL);
    POISONED(residua_term_and(s, NULL, 2), RESIDUA_ERROR_NULL);
    POISONED(residua_term_linear(s, NULL, 2, 0), RESIDUA_ERROR_NULL);

    // An array of length 0 is never looked at.
    CHECK(residua_term_and(s, NULL, 0).bits == residua_term_bool(s, true).bits);
    CHECK(residua_term_linear(s, NULL, 0, 5).bits == residua_term_int(s, 5).bits);
    OK(residua_solver_run(s, NULL, 0, NULL, NULL));

    // With no place for its number, the objective is not added.
    residua_optimum optimum;
    GIVES(residua_solver_minimize(s, x, NULL), RESIDUA_ERROR_NULL);
    GIVES(residua_solver_optimum(s, 0, &optimum), RESIDUA_ERROR_BAD_HANDLE);
}

static void wrong_arguments(void) {
    uint64_t figure;
    int64_t value;
    GIVES(residua_solver_assert(s, x), RESIDUA_ERROR_WRONG_SORT);
    SAYS("residua_solver_assert: a term has the wrong sort");
    GIVES(residua_solver_value_int(s, p, &value), RESIDUA_ERROR_WRONG_SORT);
    POISONED(residua_term_add(s, x, p), RESIDUA_ERROR_WRONG_SORT);
    POISONED(residua_term_ite(s, p, x, p), RESIDUA_ERROR_WRONG_SORT);
    POISONED(residua_term_div(s, x, residua_term_int(s, 0)), RESIDUA_ERROR_DIVISION_BY_ZERO);
    POISONED(residua_term_decimal(s, "1e3"), RESIDUA_ERROR_BAD_NUMERAL);
    POISONED(residua_term_decimal(s, "\xff"), RESIDUA_ERROR_BAD_NUMERAL);
    POISONED(residua_term_declare(s, "\xff", RESIDUA_SORT_INT), RESIDUA_ERROR_BAD_ARGUMENT);
    POISONED(residua_term_variable(s, 2), RESIDUA_ERROR_BAD_ARGUMENT);
    POISONED(residua_term_and(s, &p, SIZE_MAX), RESIDUA_ERROR_BAD_ARGUMENT);
    const residua_term pair[] = {p, p};
    const residua_term *misaligned = (const residua_term *)((uintptr_t)pair + 1);
    POISONED(residua_term_and(s, misaligned, 1), RESIDUA_ERROR_BAD_ARGUMENT);
    POISONED(residua_term_iand(s, UINT32_MAX, x, x), RESIDUA_LIMIT_MEMORY);
    const residua_term twice = residua_term_scale(s, 2, x);
    POISONED(residua_term_forall(s, &twice, 1, p), RESIDUA_ERROR_NOT_VARIABLE);
    GIVES(residua_solver_set_engine(s, 9), RESIDUA_ERROR_BAD_ARGUMENT);
    GIVES(residua_solver_set_technique(s, UINT32_MAX, true), RESIDUA_ERROR_BAD_ARGUMENT);
    GIVES(residua_solver_statistic(s, 99, &figure), RESIDUA_ERROR_BAD_ARGUMENT);
    GIVES(residua_solver_fuel_of(s, 99, &figure), RESIDUA_ERROR_BAD_ARGUMENT);
    CHECK(strcmp(residua_status_message(99), "not a status") == 0);
}

static void stale_handles(void) {
    OK(residua_solver_push(s));
    const residua_term inner = integer(s, "inner");
    OK(residua_solver_pop(s));
    GIVES(residua_solver_pop(s), RESIDUA_ERROR_NO_SCOPE);
    SAYS("residua_solver_pop: there is no scope to pop");
    CHECK(integer(s, "in its place").bits != inner.bits);
    POISONED(residua_term_neg(s, inner), RESIDUA_ERROR_BAD_HANDLE);

    const residua_term made_up[] = {{0}, {99}, {UINT32_MAX}, {x.bits + 1000000}, {UINT64_MAX}};
    for (size_t at = 0; at < sizeof made_up / sizeof *made_up; at++) {
        POISONED(residua_term_add(s, x, made_up[at]), RESIDUA_ERROR_BAD_HANDLE);
        GIVES(residua_solver_assert(s, made_up[at]), RESIDUA_ERROR_BAD_HANDLE);
    }
}

static void poison_spreads(void) {
    const residua_monomial sum[] = {{1, x}, {0, residua_term_mul(s, x, x)}};
    const residua_term parts[] = {p, equals(s, residua_term_linear(s, sum, 2, 0), 1)};
    const residua_term whole = residua_term_exists(s, &x, 1, residua_term_or(s, parts, 2));
    residua_answer answer;
    GIVES(residua_solver_assert(s, whole), RESIDUA_ERROR_NOT_LINEAR);
    GIVES(residua_solver_check_assuming(s, parts, 2, &answer), RESIDUA_ERROR_NOT_LINEAR);
    SAYS("residua_term_mul: the term is not linear");
    CHECK(!residua_status_is_limit(RESIDUA_ERROR_NOT_LINEAR) && answer == RESIDUA_UNKNOWN);
}

static void call_back_in(void *calls, const char *text, size_t length) {
    (void)text, (void)length;
    GIVES(residua_solver_reset(s), RESIDUA_ERROR_BUSY);
    POISONED(residua_term_int(s, 1), RESIDUA_ERROR_BUSY);
    residua_solver_free(s);
    ++*(int *)calls;
}

static bool hook_back_in(void *calls) {
    GIVES(residua_solver_set_interrupt(s, NULL, NULL), RESIDUA_ERROR_BUSY);
    call_back_in(calls, "", 0);
    return false;
}

static void reentry(void) {
    int calls = 0, polls = 0;
    OK(residua_solver_set_interrupt(s, hook_back_in, &polls));
    OK(residua_solver_run(s, "(check-sat)", 11, call_back_in, &calls));
    OK(residua_solver_set_interrupt(s, NULL, NULL));
    CHECK(calls > 0 && polls > 0);
}

int main(void) {
    s = residua_solver_new(1 << 20);
    SAYS("");
    x = integer(s, "x");
    p = residua_term_declare(s, "p", RESIDUA_SORT_BOOL);
    OK(residua_solver_assert(s, equals(s, x, 42)));
    void (*const tests[])(void) = {null_pointers, wrong_arguments, stale_handles, poison_spreads,
                                   reentry};
    for (size_t at = 0; at < sizeof tests / sizeof *tests; at++) {
        tests[at]();
        CHECK(decide(s) == RESIDUA_SAT && value_of(s, x) == 42);
    }
    residua_solver_free(s);
    return 0;
}
