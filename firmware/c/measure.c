// Runs a specification's tests, and on a Cortex-M4 whose clock counts instructions also looks for its
// slowest call. `cargo xtask specs` defines SPEC, TEST, VECTORS and TESTS, and compiles `measured`.

#include <stddef.h>

#include "board.h"
#include TESTS

uint32_t measured(struct SPEC *it);

// There is no C library.
void *memcpy(void *to, const void *from, size_t count) {
    while (count-- > 0) {
        ((volatile char *)to)[count] = ((const char *)from)[count];
    }
    return to;
}

void *memset(void *to, int value, size_t count) {
    while (count-- > 0) {
        ((volatile char *)to)[count] = (char)value;
    }
    return to;
}

#ifdef COUNTS

enum { STEPS = 400, ROUNDS = 100000, IDLE = 2 };

static volatile uint32_t *const systick = (volatile uint32_t *)0xe000e010;

__attribute__((naked)) static uint32_t idle(__attribute__((unused)) struct SPEC *it) {
    __asm__("movs r0, #0; bx lr");
}

static uint32_t known(struct SPEC *it) {
    uint32_t left = ROUNDS;
    __asm__ volatile("1: subs %0, #1; bne 1b" : "+r"(left) : "r"(it) : "cc");
    return left;
}

__attribute__((noipa)) static uint32_t ticks(uint32_t (*work)(struct SPEC *), struct SPEC it) {
    const uint32_t start = systick[2];
    work(&it);
    return (start - systick[2]) & 0xffffff;
}

static uint32_t random_below(uint32_t end) {
    static uint64_t state;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(state >> 33) % end;
}

// Adds a random number to 1, 2 or 4 bytes. A value that leaves its range makes the call quick.
static void change(struct SPEC *it) {
    const uint32_t width = 1u << random_below(3), start = random_below(sizeof *it) / width * width;
    const uint32_t reach = 1u << random_below(8 * width - 1);
    uint32_t word = 0;
    if (start + width <= sizeof *it) {
        memcpy(&word, (char *)it + start, width);
        word += random_below(2 * reach + 1) - reach;
        memcpy((char *)it + start, &word, width);
    }
}

// Climbs from each test vector.
static uint32_t most_instructions(void) {
    systick[1] = 0xffffff;
    systick[2] = 0;
    systick[0] = 5;
    const uint64_t per_rounds = ticks(known, VECTORS[0].before);
    const uint32_t overhead = ticks(idle, VECTORS[0].before);
    uint32_t worst = 0;
    for (size_t at = 0; at < sizeof VECTORS / sizeof *VECTORS; at++) {
        struct SPEC best = VECTORS[at].before;
        uint32_t height = ticks(measured, best);
        for (int step = 0; step < STEPS; step++) {
            struct SPEC tried = best;
            change(&tried);
            const uint32_t found = ticks(measured, tried);
            if (found >= height) {
                best = tried;
                height = found;
            }
        }
        worst = height > worst ? height : worst;
    }
    return (uint32_t)(((uint64_t)(worst - overhead) * 2 * ROUNDS + per_rounds / 2) / per_rounds) + IDLE;
}

#endif

int main(void) {
    const int32_t failed = TEST();
    if (failed != 0) {
        board_print("this vector fails: ");
        board_print_number(failed);
        board_print("\n");
        return 1;
    }
#ifdef COUNTS
    board_print_number(most_instructions());
    board_print("\n");
#endif
    return 0;
}
