// Logs and the exit status, through a debugger or an emulator.

#include "board.h"

enum { SYS_OPEN = 0x01, SYS_WRITE = 0x05, SYS_EXIT_EXTENDED = 0x20 };
enum { MODE_WRITE = 4, APPLICATION_EXIT = 0x20026 };

static uintptr_t console;

static uintptr_t semihost(uintptr_t operation, const uintptr_t *arguments) {
#ifdef __riscv
    register uintptr_t first __asm__("a0") = operation;
    register const uintptr_t *second __asm__("a1") = arguments;
    __asm__ volatile(".balign 16; .option push; .option norvc\n"
                     "slli x0, x0, 31; ebreak; srai x0, x0, 7; .option pop"
                     : "+r"(first)
                     : "r"(second)
                     : "memory");
#else
    register uintptr_t first __asm__("r0") = operation;
    register const uintptr_t *second __asm__("r1") = arguments;
    __asm__ volatile("bkpt 0xab" : "+r"(first) : "r"(second) : "memory");
#endif
    return first;
}

void board_open_log(void) {
    console = semihost(SYS_OPEN, (uintptr_t[]){(uintptr_t)":tt", MODE_WRITE, 3});
}

void board_print(const char *text) {
    uintptr_t length = 0;
    while (text[length] != 0) {
        length++;
    }
    semihost(SYS_WRITE, (uintptr_t[]){console, (uintptr_t)text, length});
}

_Noreturn void board_exit(int status) {
    for (;;) {
        semihost(SYS_EXIT_EXTENDED, (uintptr_t[]){APPLICATION_EXIT, (uintptr_t)status});
    }
}
