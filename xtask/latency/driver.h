// The questions and the clock of `cargo xtask latency`, shared by both libraries.
//
// usage: PROGRAM fresh|scoped ROUNDS
// It prints the microseconds per question, and fails on a wrong answer.

#define _POSIX_C_SOURCE 200809L

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { CONSTRAINTS = 5, QUESTIONS = 999 };

// x * first + y * second <= bound
typedef struct {
    int64_t first, second, bound;
} constraint;

// Can an access be out of bounds?
typedef struct {
    constraint constraints[CONSTRAINTS];
    bool is_sat;
} question;

// Each library defines these. `start` makes a solver and its two variables, and `answer` builds,
// asserts and checks a question.
static void start(void);
static void finish(void);
static void push(void);
static void pop(void);
static bool answer(const question *asked);

static void require(bool holds, const char *otherwise) {
    if (!holds) {
        fprintf(stderr, "%s\n", otherwise);
        exit(1);
    }
}

static int64_t draw(int64_t least, int64_t most) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return least + (int64_t)(state >> 33) % (most - least + 1);
}

// Every question keeps both variables in 0..127.
static bool has_solution(const question *asked) {
    for (int64_t x = 127; x >= 0; x--) {
        int64_t least = 0, most = 127;
        for (int at = 0; at < CONSTRAINTS; at++) {
            const constraint c = asked->constraints[at];
            const int64_t room = c.bound - c.first * x;
            if (c.second == 0 && room < 0) most = -1;
            while (least <= most && c.second * least > room) least++;
            while (least <= most && c.second * most > room) most--;
        }
        if (least <= most) return true;
    }
    return false;
}

// Three kinds of loop take turns. About half of the accesses are safe.
static question invent(int number) {
    const int64_t rows = draw(2, 100), width = draw(2, 100), slack = draw(-3, 4);
    const int64_t stride = draw(2, 8);
    const question kinds[] = {
        // for x < rows, for y < width: a[width * x + y], of length rows * width + slack - 1
        {{{-1, 0, 0},
          {1, 0, rows - 1},
          {0, -1, 0},
          {0, 1, width - 1},
          {-width, -1, -(rows * width + slack - 1)}},
         false},
        // for x < rows, for y <= x: a[width * x + y], of length (width + 1) * (rows - 1) + slack
        {{{-1, 0, 0},
          {1, 0, rows - 1},
          {0, -1, 0},
          {-1, 1, 0},
          {-width, -1, -((width + 1) * (rows - 1) + slack)}},
         false},
        // for x < y, with 1 <= y <= rows: a[stride * x + stride - slack], of length stride * y
        {{{-1, 0, 0}, {1, -1, -1}, {0, -1, -1}, {0, 1, rows}, {-stride, stride, stride - slack}},
         false},
    };
    question asked = kinds[number % 3];
    asked.is_sat = has_solution(&asked);
    return asked;
}

static double microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

// Not inlined, so that a profiler can count it alone.
static __attribute__((noinline)) void ask(const question *asked, bool is_fresh) {
    is_fresh ? start() : push();
    require(answer(asked) == asked->is_sat, "wrong answer");
    is_fresh ? finish() : pop();
}

int main(int count, char **arguments) {
    require(count == 3 && atol(arguments[2]) > 0, "usage: PROGRAM fresh|scoped ROUNDS");
    const bool is_fresh = strcmp(arguments[1], "fresh") == 0;
    const long rounds = atol(arguments[2]);
    static question questions[QUESTIONS];
    for (int at = 0; at < QUESTIONS; at++) questions[at] = invent(at);

    if (!is_fresh) start();
    // The first use of a library pages it in, which is not counted.
    for (int at = 0; at < 12; at++) ask(&questions[at], is_fresh);
    const double before = microseconds();
    for (long round = 0; round < rounds; round++) ask(&questions[round % QUESTIONS], is_fresh);
    printf("%f\n", (microseconds() - before) / (double)rounds);
    if (!is_fresh) finish();
    return 0;
}
