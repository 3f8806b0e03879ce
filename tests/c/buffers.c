// A buffer of any size and alignment is never overrun, and never gives a wrong answer.
//
// The buffer ends where its block does, so valgrind sees any access past it. Marks on both sides
// show writes without valgrind.

#include "check.h"

enum { MARK = 0xa5, MARGIN = 32, LARGEST = 64 * 1024 };

typedef enum { REFUSED, FULL, ANSWERED } outcome;

static outcome ask(residua_solver *s) {
    if (s == NULL) return REFUSED;
    const residua_term x = integer(s, "x");
    const residua_term parts[] = {between(s, 58, x, 59), residua_term_not(s, is_payable(s, x))};
    residua_answer answer;
    int64_t value;
    residua_status status = residua_solver_assert(s, residua_term_and(s, parts, 2));
    if (status == RESIDUA_OK) status = residua_solver_check(s, &answer);
    if (status == RESIDUA_OK) status = residua_solver_value_int(s, x, &value);
    CHECK(status == RESIDUA_OK ? value == 59 : status == RESIDUA_LIMIT_MEMORY);
    residua_solver_free(s);
    return status == RESIDUA_OK ? ANSWERED : FULL;
}

static outcome lend(size_t size, size_t offset, size_t margin) {
    unsigned char *block = malloc(offset + size + margin);
    memset(block, MARK, offset);
    memset(block + offset + size, MARK, margin);
    const outcome result = ask(residua_solver_new_in(block + offset, size));
    for (size_t at = 0; at < offset; at++) CHECK(block[at] == MARK);
    for (size_t at = 0; at < margin; at++) CHECK(block[offset + size + at] == MARK);
    free(block);
    return result;
}

int main(void) {
    int seen[3] = {0};
    size_t round = 0;
    // Every size until a few solvers have started, and then steps that are prime to the alignments.
    for (size_t size = 0; size <= LARGEST; size += seen[FULL] < 200 ? 1 : 127, round++) {
        const outcome result = lend(size, MARGIN + round % 17, round % 2 * MARGIN);
        CHECK(result != REFUSED || size < 8 * 1024);
        seen[result]++;
        if (round % 8 == 0) ask(residua_solver_new(size));
    }
    CHECK(seen[REFUSED] > 0 && seen[FULL] > 0 && seen[ANSWERED] > 0);
    for (size_t offset = 0; offset < 64; offset++) CHECK(lend(LARGEST, offset, 0) == ANSWERED);
    return 0;
}
