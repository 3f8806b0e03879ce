// Residua, and the Rust static library of other.rs, in one program.

#include <stdio.h>

#include <residua.h>

uint8_t other_prime(size_t at);

int main(void) {
    residua_monitor monitor;
    const unsigned char text[] = "no image at all";
    bool works = other_prime(2) == 5 &&
                 residua_monitor_from_bytes(&monitor, text, sizeof text) == RESIDUA_MONITOR_NOT_AN_IMAGE;
#ifdef SOLVER
    residua_solver *s = residua_solver_new(1 << 20);
    residua_term x = residua_term_declare(s, "x", RESIDUA_SORT_INT);
    residua_answer answer;
    works = works && residua_solver_assert(s, residua_term_lt(s, x, x)) == RESIDUA_OK &&
            residua_solver_check(s, &answer) == RESIDUA_OK && answer == RESIDUA_UNSAT;
    residua_solver_free(s);
    // The other library still catches its own panics.
    works = works && other_prime(3) == 0;
#endif
    puts(works ? "both work" : "one fails");
    return 0;
}
