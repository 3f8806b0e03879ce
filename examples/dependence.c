// A compiler's dependence test: which loops of a nest may run in parallel?
//
// A loop carries a dependence if two of its iterations, within one iteration of the loops around
// it, touch the same element and one of them writes it. The test is exact for affine bounds and
// subscripts, and covers every size n at once. It uses no heap.
//
//     cc dependence.c $(pkg-config --cflags --libs residua) -o dependence

#include <inttypes.h>
#include <stdio.h>

#include <residua.h>

enum { MAX_DEPTH = 2, MAX_RANK = 2, FUEL = 10000000 };

// i, j and n times their coefficients, plus k.
typedef struct {
    int64_t i, j, n, k;
} affine;

// Both bounds are included.
typedef struct {
    affine first, last;
} loop;

// Loops around one statement `a[written] = f(a[read])`.
typedef struct {
    const char *source;
    int depth, rank;
    loop loops[MAX_DEPTH];
    affine written[MAX_RANK], read[MAX_RANK];
} nest;

typedef struct {
    residua_term index[MAX_DEPTH];
} iteration;

static const nest NESTS[] = {
    {"for i in 0..n: a[2*i] = a[2*i+1]", 1, 1, {{{0}, {.n = 1}}}, {{.i = 2}}, {{.i = 2, .k = 1}}},
    {"for i in 0..n: a[i+3] = a[i]", 1, 1, {{{0}, {.n = 1}}}, {{.i = 1, .k = 3}}, {{.i = 1}}},
    {"for i in 1..n: a[i] = a[i+n]", 1, 1, {{{.k = 1}, {.n = 1}}}, {{.i = 1}}, {{.i = 1, .n = 1}}},
    {"for i in 0..n, j in 0..i-1: a[i][j] = a[j][i]",
     2,
     2,
     {{{0}, {.n = 1}}, {{0}, {.i = 1, .k = -1}}},
     {{.i = 1}, {.j = 1}},
     {{.j = 1}, {.i = 1}}},
    {"for i in 2..n, j in 0..99: a[100*i+j] = a[100*i+j-200]",
     2,
     1,
     {{{.k = 2}, {.n = 1}}, {{0}, {.k = 99}}},
     {{.i = 100, .j = 1}},
     {{.i = 100, .j = 1, .k = -200}}},
};

static residua_term evaluate(residua_solver *s, affine form, iteration at, residua_term n) {
    const residua_monomial sum[] = {{form.i, at.index[0]}, {form.j, at.index[1]}, {form.n, n}};
    return residua_term_linear(s, sum, 3, form.k);
}

static iteration any_iteration(residua_solver *s) {
    iteration at;
    for (int level = 0; level < MAX_DEPTH; level++) {
        at.index[level] = residua_term_variable(s, RESIDUA_SORT_INT);
    }
    return at;
}

static residua_term is_executed(residua_solver *s, const nest *code, iteration at, residua_term n) {
    residua_term bounds[2 * MAX_DEPTH];
    size_t count = 0;
    for (int level = 0; level < code->depth; level++) {
        const loop range = code->loops[level];
        bounds[count++] = residua_term_ge(s, at.index[level], evaluate(s, range.first, at, n));
        bounds[count++] = residua_term_le(s, at.index[level], evaluate(s, range.last, at, n));
    }
    return residua_term_and(s, bounds, count);
}

// Whether the element written at one iteration is the one that `other` names at another.
static residua_term collides(residua_solver *s, const nest *code, iteration writer,
                             const affine *other, iteration at, residua_term n) {
    residua_term equal[MAX_RANK];
    for (int axis = 0; axis < code->rank; axis++) {
        const residua_term written = evaluate(s, code->written[axis], writer, n);
        equal[axis] = residua_term_eq(s, written, evaluate(s, other[axis], at, n));
    }
    return residua_term_and(s, equal, (size_t)code->rank);
}

// Gives the fewest iterations of the loop at `level` that a dependence spans, or 0 if it has none.
static residua_status least_distance(residua_solver *s, const nest *code, int level,
                                     int64_t *distance) {
    const residua_term n = residua_term_variable(s, RESIDUA_SORT_INT);
    const iteration early = any_iteration(s), late = any_iteration(s);
    const residua_term gap = residua_term_sub(s, late.index[level], early.index[level]);

    residua_term conflicts[3], facts[4 + MAX_DEPTH];
    conflicts[0] = collides(s, code, early, code->read, late, n);    // flow
    conflicts[1] = collides(s, code, late, code->read, early, n);    // anti
    conflicts[2] = collides(s, code, early, code->written, late, n); // output
    size_t count = 0;
    facts[count++] = residua_term_or(s, conflicts, 3);
    facts[count++] = is_executed(s, code, early, n);
    facts[count++] = is_executed(s, code, late, n);
    facts[count++] = residua_term_gt(s, gap, residua_term_int(s, 0));
    for (int outer = 0; outer < level; outer++) {
        facts[count++] = residua_term_eq(s, early.index[outer], late.index[outer]);
    }

    // Any failure above has poisoned the conjunction, and surfaces here.
    residua_status status = residua_solver_assert(s, residua_term_and(s, facts, count));
    size_t objective;
    residua_answer answer = RESIDUA_UNKNOWN;
    if (status == RESIDUA_OK) status = residua_solver_minimize(s, gap, &objective);
    if (status == RESIDUA_OK) status = residua_solver_check(s, &answer);
    *distance = 0;
    return answer == RESIDUA_SAT ? residua_solver_value_int(s, gap, distance) : status;
}

int main(void) {
    static char memory[256 * 1024];
    residua_solver *s = residua_solver_new_in(memory, sizeof memory);
    // Unlike a timeout, fuel makes the compiler's output the same on every machine.
    if (residua_solver_set_fuel(s, FUEL) != RESIDUA_OK) return 1;

    for (const nest *code = NESTS; code < NESTS + sizeof NESTS / sizeof *NESTS; code++) {
        puts(code->source);
        for (int level = 0; level < code->depth; level++) {
            int64_t distance;
            const residua_status status = least_distance(s, code, level, &distance);
            printf("  %c: ", "ij"[level]);
            if (status != RESIDUA_OK) {
                printf("kept serial (%s)\n", residua_solver_message(s));
            } else if (distance == 0) {
                puts("parallel");
            } else {
                printf("serial, least distance %" PRId64 "\n", distance);
            }
            residua_solver_reset(s);
        }
    }
    residua_solver_free(s);
    return 0;
}
