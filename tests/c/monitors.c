// Compiling a monitor, and reading it after the solver is gone.

#include "check.h"

static unsigned char *compile(size_t *length) {
    residua_solver *s = residua_solver_new(SIZE_MAX);
    const residua_term armed = residua_term_declare(s, "armed", RESIDUA_SORT_BOOL);
    const residua_term payable = is_payable(s, integer(s, "amount"));
    OK(residua_solver_assert(s, residua_term_implies(s, armed, payable)));
    OK(residua_solver_compile(s, OUT));
    integer(s, "amount");
    GIVES(residua_solver_compile(s, OUT), RESIDUA_ERROR_REPEATED_NAME);
    residua_solver_free(s);
    *length = output()->length;
    CHECK(*length < output()->capacity);
    return memcpy(malloc(*length), output()->text, *length);
}

static void verdicts(const residua_monitor *monitor) {
    size_t words;
    bool verdict, again;
    OK(residua_monitor_scratch_words(monitor, &words));
    uint32_t *scratch = malloc(words * sizeof *scratch);
    for (int64_t amount = -5; amount < 80; amount++) {
        const int64_t values[] = {1, amount};
        OK(residua_monitor_check(monitor, values, 2, &verdict));
        OK(residua_monitor_check_in(monitor, values, 2, scratch, words, &again));
        CHECK(verdict == can_pay(amount) && again == verdict);
    }
    OK(residua_monitor_check(monitor, (int64_t[]){1, INT64_MAX}, 2, &verdict));
    OK(residua_monitor_check(monitor, (int64_t[]){1, INT64_MIN}, 2, &again));
    CHECK(verdict && !again);
    const int64_t values[] = {0, 2, 3};
    GIVES(residua_monitor_check(monitor, values, 3, &verdict), RESIDUA_MONITOR_INPUT_COUNT);
    GIVES(residua_monitor_check(monitor, values + 1, 2, &verdict), RESIDUA_MONITOR_NOT_BOOLEAN);
    GIVES(residua_monitor_check(monitor, NULL, 2, &verdict), RESIDUA_ERROR_NULL);
    GIVES(residua_monitor_check_in(monitor, values, 2, scratch, words - 1, &verdict),
          RESIDUA_MONITOR_SCRATCH);
    free(scratch);
}

static void inputs(const residua_monitor *monitor) {
    residua_monitor_input input;
    size_t count, position;
    uint64_t steps;
    OK(residua_monitor_input_count(monitor, &count));
    OK(residua_monitor_position(monitor, "amount", &position));
    OK(residua_monitor_max_steps(monitor, &steps));
    OK(residua_monitor_input_at(monitor, 0, &input));
    CHECK(count == 2 && position == 1 && steps > 0 && input.is_boolean);
    CHECK(input.name_length == 5 && memcmp(input.name, "armed", 5) == 0);
    GIVES(residua_monitor_input_at(monitor, 2, &input), RESIDUA_MONITOR_UNKNOWN_INPUT);
    GIVES(residua_monitor_position(monitor, "arm", &position), RESIDUA_MONITOR_UNKNOWN_INPUT);

    const residua_named_value named[] = {{"amount", 9}, {"armed", 1}, {"armed", 0}, {"other", 0}};
    int64_t values[3];
    OK(residua_monitor_arrange(monitor, named, 2, values));
    GIVES(residua_monitor_arrange(monitor, named + 2, 1, values), RESIDUA_MONITOR_MISSING_INPUT);
    GIVES(residua_monitor_arrange(monitor, named, 3, values), RESIDUA_MONITOR_REPEATED_INPUT);
    GIVES(residua_monitor_arrange(monitor, named + 2, 2, values), RESIDUA_MONITOR_UNKNOWN_INPUT);
    CHECK(values[0] == 1 && values[1] == 9);
}

static residua_status load_changed(const unsigned char *image, size_t length, size_t kept,
                                   size_t flipped) {
    unsigned char *copy = calloc(kept, 1);
    residua_monitor monitor;
    size_t count;
    memcpy(copy, image, kept < length ? kept : length);
    if (flipped < kept) copy[flipped] ^= 2;
    OK(residua_monitor_from_bytes(&monitor, image, length));
    const residua_status status = residua_monitor_from_bytes(&monitor, copy, kept);
    GIVES(residua_monitor_input_count(&monitor, &count), RESIDUA_ERROR_BAD_HANDLE);
    free(copy);
    return status;
}

int main(void) {
    size_t length;
    unsigned char *image = compile(&length);
    residua_monitor monitor;
    OK(residua_monitor_from_bytes(&monitor, image, length));
    const residua_monitor copy = monitor;
    memset(&monitor, 0, sizeof monitor);
    verdicts(&copy);
    inputs(&copy);

    GIVES(load_changed(image, length, length, 0), RESIDUA_MONITOR_NOT_AN_IMAGE);
    GIVES(load_changed(image, length, length, 4), RESIDUA_MONITOR_VERSION);
    GIVES(load_changed(image, length, length, length / 2), RESIDUA_MONITOR_CHECKSUM);
    GIVES(load_changed(image, length, length + 1, SIZE_MAX), RESIDUA_MONITOR_TRAILING_BYTES);
    for (size_t kept = 4; kept < length; kept++) {
        GIVES(load_changed(image, length, kept, SIZE_MAX), RESIDUA_MONITOR_TRUNCATED);
    }
    free(image);
    return 0;
}
