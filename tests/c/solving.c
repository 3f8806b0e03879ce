// Each builder means what it says, and each query answers.

#include "check.h"

static bool holds(residua_solver *s, residua_term formula) {
    bool value;
    OK(residua_solver_value_bool(s, formula, &value));
    return value;
}

static void operators(residua_solver *s, int64_t a, int64_t b) {
    const residua_term x = integer(s, "x"), y = integer(s, "y"), five = residua_term_int(s, 5);
    OK(residua_solver_assert(s, equals(s, x, a)));
    OK(residua_solver_assert(s, equals(s, y, b)));
    CHECK(decide(s) == RESIDUA_SAT);
    const int64_t rest = (a % 5 + 5) % 5;
    const residua_monomial sum[] = {{2, x}, {-3, y}};
    CHECK(value_of(s, residua_term_linear(s, sum, 2, 1)) == 2 * a - 3 * b + 1);
    CHECK(value_of(s, residua_term_linear(s, NULL, 0, 4)) == 4);
    CHECK(value_of(s, residua_term_add(s, x, y)) == a + b);
    CHECK(value_of(s, residua_term_sub(s, x, y)) == a - b);
    CHECK(value_of(s, residua_term_neg(s, x)) == -a);
    CHECK(value_of(s, residua_term_scale(s, 3, x)) == 3 * a);
    CHECK(value_of(s, residua_term_mul(s, x, five)) == 5 * a);
    CHECK(value_of(s, residua_term_div(s, x, five)) == (a - rest) / 5);
    CHECK(value_of(s, residua_term_modulo(s, x, five)) == rest);
    CHECK(holds(s, residua_term_divisible(s, x, five)) == (rest == 0));
    CHECK(value_of(s, residua_term_abs(s, x)) == (a < 0 ? -a : a));
    CHECK(value_of(s, residua_term_bit_and(s, x, y)) == (a & b));
    CHECK(value_of(s, residua_term_bit_or(s, x, y)) == (a | b));
    CHECK(value_of(s, residua_term_bit_xor(s, x, y)) == (a ^ b));
    CHECK(value_of(s, residua_term_bit_not(s, x)) == ~a);
    CHECK(value_of(s, residua_term_iand(s, 3, x, y)) == (a & b & 7));
    CHECK(holds(s, residua_term_is_power_of_two(s, x)) == (a > 0 && (a & (a - 1)) == 0));
    CHECK(holds(s, residua_term_eq(s, x, y)) == (a == b));
    CHECK(holds(s, residua_term_ne(s, x, y)) == (a != b));
    CHECK(holds(s, residua_term_le(s, x, y)) == (a <= b));
    CHECK(holds(s, residua_term_lt(s, x, y)) == (a < b));
    CHECK(holds(s, residua_term_ge(s, x, y)) == (a >= b));
    CHECK(holds(s, residua_term_gt(s, x, y)) == (a > b));
    const residua_term small[] = {residua_term_lt(s, x, five), residua_term_lt(s, y, five)};
    CHECK(holds(s, residua_term_not(s, small[0])) == !(a < 5));
    CHECK(holds(s, residua_term_and(s, small, 2)) == (a < 5 && b < 5));
    CHECK(holds(s, residua_term_or(s, small, 2)) == (a < 5 || b < 5));
    CHECK(holds(s, residua_term_implies(s, small[0], small[1])) == (a >= 5 || b < 5));
    CHECK(value_of(s, residua_term_ite(s, small[0], x, y)) == (a < 5 ? a : b));
    CHECK(holds(s, residua_term_and(s, NULL, 0)) && !holds(s, residua_term_or(s, NULL, 0)));
    CHECK(holds(s, residua_term_bool(s, a < b)) == (a < b));
    CHECK(holds(s, is_payable(s, x)) == can_pay(a));
}

static void quantifiers(residua_solver *s) {
    const residua_term largest = integer(s, "largest");
    const residua_term other = residua_term_variable(s, RESIDUA_SORT_INT);
    const residua_term body =
        residua_term_implies(s, residua_term_gt(s, other, largest), is_payable(s, other));
    OK(residua_solver_set_validate(s, true));
    OK(residua_solver_assert(s, residua_term_not(s, is_payable(s, largest))));
    OK(residua_solver_assert(s, residua_term_forall(s, &other, 1, body)));
    CHECK(decide(s) == RESIDUA_SAT && value_of(s, largest) == 7 * 11 - 7 - 11);

    const residua_term inside[] = {between(s, 0, other, 9), residua_term_gt(s, other, largest)};
    const residua_term some = residua_term_exists(s, &other, 1, residua_term_and(s, inside, 2));
    WRITES(residua_term_print(s, residua_term_eliminate_quantifiers(s, some), OUT),
           "(<= largest 8)");
}

static void large_values(residua_solver *s) {
    const residua_term x = integer(s, "x");
    int64_t value = 5;
    const residua_term large = residua_term_decimal(s, "9223372036854775808");
    OK(residua_solver_assert(s, residua_term_eq(s, x, large)));
    CHECK(decide(s) == RESIDUA_SAT);
    GIVES(residua_solver_value_int(s, x, &value), RESIDUA_ERROR_OVERFLOW);
    CHECK(value == 5 && value_of(s, residua_term_neg(s, x)) == INT64_MIN);
    WRITES(residua_solver_value_decimal(s, residua_term_scale(s, -10, x), OUT),
           "-92233720368547758080");

    for (size_t capacity = 0; capacity < 24; capacity++) {
        residua_buffer cut = {malloc(capacity), capacity, 0};
        OK(residua_solver_value_decimal(s, x, residua_buffer_write, &cut));
        OK(residua_solver_value_decimal(s, residua_term_int(s, -7), residua_buffer_write, &cut));
        CHECK(cut.length == 21);
        if (capacity > 0) {
            CHECK(strlen(cut.text) == (capacity > 21 ? 21 : capacity - 1));
            CHECK(memcmp(cut.text, "9223372036854775808-7", strlen(cut.text)) == 0);
        }
        free(cut.text);
    }
}

static void cores(residua_solver *s) {
    const residua_term x = integer(s, "x"), p = residua_term_declare(s, "p", RESIDUA_SORT_BOOL);
    const residua_term low = between(s, 0, x, 3), assumed[] = {p, between(s, 5, x, 9)};
    residua_term core[2];
    residua_answer answer;
    residua_sort sort;
    size_t count;
    OK(residua_term_sort(s, p, &sort));
    CHECK(sort == RESIDUA_SORT_BOOL);
    OK(residua_solver_assert_tracked(s, low));
    OK(residua_solver_check_assuming(s, assumed, 2, &answer));
    CHECK(answer == RESIDUA_UNSAT);
    GIVES(residua_solver_unsat_core(s, NULL, 0, &count), RESIDUA_ERROR_CAPACITY);
    CHECK(count == 2);
    OK(residua_solver_unsat_core(s, core, 2, &count));
    const int first = core[0].bits == low.bits ? 0 : 1;
    CHECK(count == 2 && core[first].bits == low.bits && core[1 - first].bits == assumed[1].bits);
    CHECK(decide(s) == RESIDUA_SAT);
    GIVES(residua_solver_unsat_core(s, core, 2, &count), RESIDUA_ERROR_NO_CORE);
}

static void objectives(residua_solver *s) {
    const residua_term x = integer(s, "x"), y = integer(s, "y");
    size_t least, most;
    residua_optimum optimum;
    OK(residua_solver_assert(s, between(s, 10, residua_term_scale(s, 3, x), 100)));
    OK(residua_solver_minimize(s, x, &least));
    OK(residua_solver_maximize(s, y, &most));
    GIVES(residua_solver_optimum(s, least, &optimum), RESIDUA_ERROR_NO_MODEL);
    CHECK(decide(s) == RESIDUA_SAT && value_of(s, x) == 4);
    OK(residua_solver_optimum(s, least, &optimum));
    CHECK(optimum == RESIDUA_OPTIMUM_ATTAINED);
    OK(residua_solver_optimum(s, most, &optimum));
    CHECK(optimum == RESIDUA_OPTIMUM_UNBOUNDED);
    GIVES(residua_solver_optimum(s, most + 1, &optimum), RESIDUA_ERROR_BAD_HANDLE);
}

static uint64_t statistic(residua_solver *s, residua_statistic which) {
    uint64_t value;
    OK(residua_solver_statistic(s, which, &value));
    return value;
}

static void engines(residua_solver *s, residua_engine engine) {
    const residua_term x = integer(s, "x"), y = integer(s, "y");
    const residua_monomial sum[] = {{7, x}, {11, y}};
    uint64_t fuel;
    OK(residua_solver_set_engine(s, engine));
    OK(residua_solver_set_technique(s, RESIDUA_TECHNIQUE_REWRITE, false));
    OK(residua_solver_assert(s, between(s, 0, x, 10)));
    OK(residua_solver_assert(s, equals(s, residua_term_linear(s, sum, 2, 0), 100)));
    CHECK(decide(s) == RESIDUA_SAT && value_of(s, x) == 8);
    CHECK(statistic(s, RESIDUA_STATISTIC_ANSWERED_BY) == engine);
    OK(residua_solver_fuel_of(s, engine, &fuel));
    CHECK(0 < fuel && fuel <= statistic(s, RESIDUA_STATISTIC_FUEL));
    CHECK(statistic(s, RESIDUA_STATISTIC_MEMORY) < statistic(s, RESIDUA_STATISTIC_PEAK_MEMORY));
}

static size_t read_bytewise(void *context, char *buffer, size_t capacity) {
    const char **rest = context;
    CHECK(capacity > 0);
    buffer[0] = **rest;
    return buffer[0] == '\0' ? 0 : (++*rest, 1);
}

static void write_reply(void *context, const char *text, size_t length) {
    (void)context;
    residua_buffer_write(output(), text, length);
}

static residua_status stream(residua_solver *s, const char *script, uint32_t flags) {
    clear();
    return residua_solver_run_script(s, "pipe", flags, read_bytewise, write_reply, &script);
}

static void scripts(residua_solver *s) {
    const residua_term x = integer(s, "x");
    OK(residua_solver_run(s, NULL, 0, NULL, NULL));
    OK(residua_solver_run(s, "(declare-const y Int)(check-sat) not read", 32, NULL, NULL));
    OK(residua_solver_assert(s, equals(s, residua_term_constant(s, "y"), 4)));
    POISONED(residua_term_constant(s, "z"), RESIDUA_ERROR_UNKNOWN_NAME);
    WRITES(run(s, "(assert (= x (* 3 y))) (check-sat) (get-value (x))"), "sat\n((x 12))\n");
    CHECK(value_of(s, x) == 12);

    GIVES(stream(s, "(assert z) (check-sat)", 0), RESIDUA_ERROR_SCRIPT);
    CHECK(strstr(output()->text, "(error \"pipe:1:9: ") && strstr(output()->text, "\nsat\n"));
    GIVES(stream(s, "(assert z) (check-sat)", RESIDUA_SCRIPT_STOPS_AT_ERROR), RESIDUA_ERROR_SCRIPT);
    CHECK(!strstr(output()->text, "\nsat\n"));
    WRITES(stream(s, "(assert false) (check-sat)", RESIDUA_SCRIPT_IGNORES_QUERIES), "");
    CHECK(decide(s) == RESIDUA_UNSAT);
    GIVES(stream(s, "", 4), RESIDUA_ERROR_BAD_ARGUMENT);
}

static void preferences(residua_solver *s) {
    const residua_term x = integer(s, "x");
    const residua_term low = between(s, 0, x, 3), high = between(s, 3, x, 9);
    const residua_monomial both[] = {{1, low}, {1, high}};
    OK(residua_solver_assert(s, between(s, 1, residua_term_tally(s, both, 2), 1)));
    size_t wishes, most;
    OK(residua_solver_assert_soft(s, low, 5, "wishes", &wishes));
    OK(residua_solver_assert_soft(s, high, 2, "wishes", &wishes));
    OK(residua_solver_maximize(s, x, &most));
    CHECK(decide(s) == RESIDUA_SAT && value_of(s, x) == 2);
    OK(residua_solver_set_priority(s, RESIDUA_PRIORITY_BOX));
    residua_bounds bounds;
    CHECK(decide(s) == RESIDUA_SAT);
    OK(residua_solver_objective_bounds(s, wishes, &bounds));
    CHECK(bounds.has_low && bounds.has_high && value_of(s, bounds.high) == 2);
    OK(residua_solver_objective_bounds(s, most, &bounds));
    CHECK(value_of(s, bounds.low) == 9);

    // Some amount of fuel is enough for a model, and not for the optimum.
    residua_answer answer = RESIDUA_UNKNOWN;
    int unfinished = 0;
    for (uint64_t fuel = 0; answer == RESIDUA_UNKNOWN; fuel += 200) {
        OK(residua_solver_set_fuel(s, fuel));
        residua_solver_check(s, &answer);
        OK(residua_solver_set_fuel(s, RESIDUA_NO_LIMIT));
        if (answer != RESIDUA_UNKNOWN || residua_solver_objective_bounds(s, most, &bounds)) continue;
        CHECK(value_of(s, x) != 3 && (!bounds.has_high || value_of(s, bounds.high) >= 9));
        unfinished++;
    }
    CHECK(unfinished > 0);
    const residua_term either[] = {between(s, 1, x, 2), low};
    WRITES(residua_term_print(s, residua_term_simplify(s, residua_term_or(s, either, 2)), OUT),
           "(and (>= x 0) (<= x 3))");
}

int main(void) {
    CHECK(strcmp(residua_version(), RESIDUA_VERSION) == 0);
    void (*const tests[])(residua_solver *) = {quantifiers, large_values, cores, objectives,
                                               scripts,     preferences};
    for (size_t at = 0; at < sizeof tests / sizeof *tests; at++) {
        residua_solver *s = residua_solver_new(SIZE_MAX);
        tests[at](s);
        residua_solver_free(s);
    }
    residua_solver *s = residua_solver_new(1 << 20);
    const int64_t values[] = {-13, 0, 4, 6, 25};
    for (int at = 0; at < 25; at++) {
        OK(residua_solver_push(s));
        operators(s, values[at / 5], values[at % 5]);
        OK(residua_solver_pop(s));
    }
    for (residua_engine it = RESIDUA_ENGINE_DERIVATIVES; it <= RESIDUA_ENGINE_UNROLL; it++) {
        engines(s, it);
        OK(residua_solver_reset(s));
    }
    residua_solver_free(s);
    return 0;
}
