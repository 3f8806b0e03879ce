// What the C and C++ tests share.

#ifndef CHECK_H
#define CHECK_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <residua.h>

#define CHECK(condition) check(!!(condition), #condition, __FILE__, __LINE__)
#define GIVES(call, status) gives(call, status, #call, __FILE__, __LINE__)
#define OK(call) GIVES(call, RESIDUA_OK)
#define POISONED(term, status) GIVES(residua_term_status(term), status)
// For a call that is given `OUT` as its callback and context.
#define WRITES(call, wanted) (clear(), OK(call), wrote(wanted, __FILE__, __LINE__))
#define OUT residua_buffer_write, output()

static inline void check(bool holds, const char *what, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: %s\n", file, line, what);
    exit(1);
}

static inline void gives(residua_status got, residua_status wanted, const char *what,
                         const char *file, int line) {
    if (got != wanted) fprintf(stderr, "got \"%s\"\n", residua_status_message(got));
    check(got == wanted, what, file, line);
}

static inline residua_buffer *output(void) {
    static char text[16384];
    static residua_buffer buffer = {text, sizeof text, 0};
    return &buffer;
}

static inline void clear(void) {
    output()->length = 0;
    output()->text[0] = '\0';
}

static inline void wrote(const char *wanted, const char *file, int line) {
    check(strcmp(output()->text, wanted) == 0, output()->text, file, line);
}

static inline residua_term integer(residua_solver *s, const char *name) {
    return residua_term_declare(s, name, RESIDUA_SORT_INT);
}

static inline residua_term equals(residua_solver *s, residua_term term, int64_t value) {
    return residua_term_eq(s, term, residua_term_int(s, value));
}

static inline residua_term between(residua_solver *s, int64_t least, residua_term term,
                                   int64_t most) {
    const residua_term sides[] = {residua_term_ge(s, term, residua_term_int(s, least)),
                                  residua_term_le(s, term, residua_term_int(s, most))};
    return residua_term_and(s, sides, 2);
}

static inline residua_answer decide(residua_solver *s) {
    residua_answer answer;
    OK(residua_solver_check(s, &answer));
    return answer;
}

static inline int64_t value_of(residua_solver *s, residua_term term) {
    int64_t value;
    OK(residua_solver_value_int(s, term, &value));
    return value;
}

static inline residua_status run(residua_solver *s, const char *script) {
    return residua_solver_run(s, script, strlen(script), OUT);
}

// Whether `amount` can be paid in coins of 7 and 11, as a formula.
static inline residua_term is_payable(residua_solver *s, residua_term amount) {
    const residua_term zero = residua_term_int(s, 0);
    const residua_term coins[] = {residua_term_variable(s, RESIDUA_SORT_INT),
                                  residua_term_variable(s, RESIDUA_SORT_INT)};
    const residua_monomial total[] = {{7, coins[0]}, {11, coins[1]}};
    const residua_term parts[] = {residua_term_ge(s, coins[0], zero),
                                  residua_term_ge(s, coins[1], zero),
                                  residua_term_eq(s, residua_term_linear(s, total, 2, 0), amount)};
    return residua_term_exists(s, coins, 2, residua_term_and(s, parts, 3));
}

static inline bool can_pay(int64_t amount) {
    while (amount > 0 && amount % 7 != 0) amount -= 11;
    return amount >= 0;
}

// Asserts a market-split problem, which only a limit ends.
static inline void assert_endless(residua_solver *s) {
    enum { ROWS = 9, COLUMNS = 80 };
    residua_monomial row[COLUMNS];
    uint32_t random = 1;
    for (int at = 0; at < COLUMNS; at++) {
        row[at].term = residua_term_variable(s, RESIDUA_SORT_INT);
        OK(residua_solver_assert(s, between(s, 0, row[at].term, 1)));
    }
    for (int count = 0; count < ROWS; count++) {
        int64_t total = 0;
        for (int at = 0; at < COLUMNS; at++) {
            random = random * 1664525u + 1013904223u;
            row[at].coefficient = (random >> 16) % 100;
            total += row[at].coefficient;
        }
        OK(residua_solver_assert(s, equals(s, residua_term_linear(s, row, COLUMNS, 0), total / 2)));
    }
}

#endif
