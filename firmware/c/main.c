// A tank's supervisor. A monitor checks each sample. When one is unsafe, the solver looks for the
// largest safe inflow; if it cannot tell in time, the inlet is shut.

#include <residua.h>

#include "board.h"
#include "tank.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

// The fuel to spare while the system is busy, and while it is idle.
enum { BUSY = 100, IDLE = 5000000 };

typedef struct {
    int64_t level, inflow, valve;
} sample;

// Stand in for the sensors, and for the load on the processor.
static const struct {
    sample state;
    uint64_t fuel;
} readings[] = {
    {{500, 100, 4}, IDLE}, {{700, 250, 6}, IDLE}, {{780, 260, 5}, IDLE},
    {{780, 260, 5}, BUSY}, {{990, 10, 8}, IDLE},
};

static unsigned char arena[32 * 1024];

// An error is as bad as `false`.
static bool is_safe(const residua_monitor *monitor, sample state) {
    const residua_named_value named[] = {
        {"level", state.level}, {"inflow", state.inflow}, {"valve", state.valve}};
    int64_t values[COUNT(named)];
    bool verdict = false;
    return residua_monitor_arrange(monitor, named, COUNT(named), values) == RESIDUA_OK &&
           residua_monitor_check(monitor, values, COUNT(values), &verdict) == RESIDUA_OK && verdict;
}

// A term that fails is poisoned, and so is all that is built from it: only its last use is tested.
static residua_term within(residua_solver *solver, residua_term term, int64_t low, int64_t high) {
    const residua_term bounds[] = {residua_term_le(solver, residua_term_int(solver, low), term),
                                   residua_term_le(solver, term, residua_term_int(solver, high))};
    return residua_term_and(solver, bounds, COUNT(bounds));
}

// For every disturbance, some notch within reach keeps the level in bounds.
static residua_term can_hold(residua_solver *solver, sample state, residua_term inflow) {
    residua_term disturbance = residua_term_variable(solver, RESIDUA_SORT_INT);
    residua_term notch = residua_term_variable(solver, RESIDUA_SORT_INT);
    const residua_monomial change[] = {{1, inflow}, {1, disturbance}, {-25, notch}};
    residua_term next = residua_term_linear(solver, change, COUNT(change), state.level);
    const residua_term parts[] = {within(solver, notch, state.valve - 2, state.valve + 2),
                                  within(solver, notch, 0, 8), within(solver, next, 200, 800)};
    residua_term is_held =
        residua_term_exists(solver, &notch, 1, residua_term_and(solver, parts, COUNT(parts)));
    residua_term is_possible = within(solver, disturbance, -40, 40);
    return residua_term_forall(solver, &disturbance, 1,
                               residua_term_implies(solver, is_possible, is_held));
}

// Finds the largest safe inflow up to the present one. After a limit the answer is unknown.
static residua_answer throttle(residua_solver *solver, sample state, uint64_t fuel, int64_t *best) {
    residua_solver_reset(solver);
    residua_solver_set_fuel(solver, fuel);
    residua_term inflow = residua_term_declare(solver, "inflow", RESIDUA_SORT_INT);
    residua_answer answer = RESIDUA_UNKNOWN;
    size_t objective;
    if (residua_solver_assert(solver, within(solver, inflow, 0, state.inflow)) != RESIDUA_OK ||
        residua_solver_assert(solver, can_hold(solver, state, inflow)) != RESIDUA_OK ||
        residua_solver_maximize(solver, inflow, &objective) != RESIDUA_OK ||
        residua_solver_check(solver, &answer) != RESIDUA_OK ||
        (answer == RESIDUA_SAT && residua_solver_value_int(solver, inflow, best) != RESIDUA_OK)) {
        return RESIDUA_UNKNOWN;
    }
    return answer;
}

static int fail(const char *cause) {
    board_print(cause);
    board_print("\n");
    return 1;
}

int main(void) {
    residua_monitor monitor;
    residua_status status = residua_monitor_from_bytes(&monitor, tank_monitor, sizeof tank_monitor);
    if (status != RESIDUA_OK) {
        return fail(residua_status_message(status));
    }
    residua_solver *solver = residua_solver_new_in(arena, sizeof arena);
    if (solver == NULL) {
        return fail("the arena is too small");
    }
    for (size_t at = 0; at < COUNT(readings); at++) {
        sample state = readings[at].state;
        board_print("level ");
        board_print_number(state.level);
        if (is_safe(&monitor, state)) {
            board_print(": safe\n");
            continue;
        }
        switch (throttle(solver, state, readings[at].fuel, &state.inflow)) {
        case RESIDUA_SAT:
            if (!is_safe(&monitor, state)) {
                return fail(": the monitor and the solver disagree");
            }
            board_print(": inflow cut to ");
            board_print_number(state.inflow);
            board_print("\n");
            break;
        case RESIDUA_UNSAT:
            board_print(": no inflow is safe; inlet shut\n");
            break;
        default:
            board_print(": undecided (");
            board_print(residua_solver_message(solver));
            board_print("); inlet shut\n");
        }
    }
    residua_solver_free(solver);
    return 0;
}
