// Eight threads run eight solvers with no lock, and one thread interrupts another.

#include <pthread.h>

#include "check.h"

enum { THREADS = 8, AMOUNTS = 70, BYTES = 256 * 1024 };

typedef struct {
    pthread_t thread;
    void *buffer;
    uint64_t fuel;
} worker;

static void *pay_amounts(void *context) {
    worker *self = context;
    residua_solver *s =
        self->buffer ? residua_solver_new_in(self->buffer, BYTES) : residua_solver_new(SIZE_MAX);
    const residua_term x = integer(s, "x");
    OK(residua_solver_assert(s, is_payable(s, x)));
    for (int amount = 0; amount < AMOUNTS; amount++) {
        uint64_t fuel;
        OK(residua_solver_push(s));
        OK(residua_solver_assert(s, equals(s, x, amount)));
        CHECK(decide(s) == (can_pay(amount) ? RESIDUA_SAT : RESIDUA_UNSAT));
        OK(residua_solver_statistic(s, RESIDUA_STATISTIC_FUEL, &fuel));
        OK(residua_solver_pop(s));
        self->fuel += fuel;
    }
    residua_solver_free(s);
    return NULL;
}

static void eight_solvers(void) {
    worker workers[THREADS];
    for (int at = 0; at < THREADS; at++) {
        workers[at] = (worker){.buffer = at % 2 ? malloc(BYTES) : NULL};
        CHECK(pthread_create(&workers[at].thread, NULL, pay_amounts, &workers[at]) == 0);
    }
    for (int at = 0; at < THREADS; at++) {
        CHECK(pthread_join(workers[at].thread, NULL) == 0);
        CHECK(workers[at].fuel > 0 && workers[at].fuel == workers[0].fuel);
        free(workers[at].buffer);
    }
}

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t polled = PTHREAD_COND_INITIALIZER;
static int polls;

static bool count_poll(void *context) {
    (void)context;
    pthread_mutex_lock(&lock);
    polls++;
    pthread_cond_signal(&polled);
    pthread_mutex_unlock(&lock);
    return false;
}

static void *work_until_stopped(void *s) {
    residua_answer answer;
    GIVES(residua_solver_check(s, &answer), RESIDUA_LIMIT_INTERRUPTED);
    return NULL;
}

static void interrupt_from_outside(void) {
    residua_solver *s = residua_solver_new(SIZE_MAX);
    pthread_t thread;
    assert_endless(s);
    OK(residua_solver_set_interrupt(s, count_poll, NULL));
    // Only so that a lost interrupt fails the test instead of hanging it.
    OK(residua_solver_set_timeout(s, 120000000));
    CHECK(pthread_create(&thread, NULL, work_until_stopped, s) == 0);
    pthread_mutex_lock(&lock);
    while (polls < 5) pthread_cond_wait(&polled, &lock);
    pthread_mutex_unlock(&lock);
    OK(residua_solver_interrupt(s));
    CHECK(pthread_join(thread, NULL) == 0);

    OK(residua_solver_resume(s));
    OK(residua_solver_reset(s));
    OK(residua_solver_assert(s, is_payable(s, residua_term_int(s, 59))));
    CHECK(decide(s) == RESIDUA_UNSAT);
    residua_solver_free(s);
}

int main(void) {
    eight_solvers();
    interrupt_from_outside();
    return 0;
}
