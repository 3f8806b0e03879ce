// Proofs and interpolants.

#include "check.h"

static void proves(residua_solver *s) {
    OK(residua_solver_set_proofs(s, true));
    GIVES(residua_solver_write_proof(s, OUT), RESIDUA_ERROR_NO_CORE);
    OK(run(s, "(push)(declare-const n Int)(assert (= (* 2 n) 7))(check-sat)"));
    clear();
    OK(residua_solver_write_proof(s, OUT));
    CHECK(strstr(output()->text, "(assume ") && strstr(output()->text, "(farkas "));
    OK(run(s, "(pop)(push)(declare-const n Int)(assert (< (* n n) 0))(check-sat)(pop)"));
    GIVES(residua_solver_write_proof(s, OUT), RESIDUA_ERROR_PROOF_PRODUCTS);
    CHECK(strstr(residua_solver_message(s), "product"));
}

static void interpolates(residua_solver *s) {
    const residua_term x = integer(s, "x"), y = integer(s, "y"), z = integer(s, "z");
    const residua_term parts[] = {between(s, 0, x, 3), residua_term_le(s, y, x), residua_term_le(s, z, y),
                                  equals(s, z, 9)};
    residua_term found[3];
    residua_answer answer;
    OK(residua_solver_interpolants(s, parts, 4, found, &answer));
    CHECK(answer == RESIDUA_UNSAT);
    WRITES(residua_term_print(s, found[0], OUT), "(<= x 3)");
    WRITES(residua_term_print(s, found[2], OUT), "(<= z 3)");
    OK(residua_solver_interpolants(s, parts, 3, found, &answer));
    CHECK(answer == RESIDUA_SAT);
    GIVES(residua_solver_interpolants(s, parts, 4, NULL, &answer), RESIDUA_ERROR_NULL);
    GIVES(residua_solver_interpolants(s, &x, 1, NULL, &answer), RESIDUA_ERROR_WRONG_SORT);
}

int main(void) {
    residua_solver *s = residua_solver_new(SIZE_MAX);
    proves(s);
    interpolates(s);
    residua_solver_free(s);
}
