#include "board.h"

#include <stddef.h>
#include <string.h>

enum { SYS_OPEN = 0x01, SYS_WRITE = 0x05, SYS_EXIT_EXTENDED = 0x20 };
enum { MODE_WRITE = 4, APPLICATION_EXIT = 0x20026 };

extern char data_source[], data_start[], data_end[], bss_start[], bss_end[];
int main(void);

static uintptr_t console;

static uintptr_t semihost(uintptr_t operation, const uintptr_t *arguments) {
    register uintptr_t r0 __asm__("r0") = operation;
    register const uintptr_t *r1 __asm__("r1") = arguments;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

void board_print(const char *text) {
    semihost(SYS_WRITE, (uintptr_t[]){console, (uintptr_t)text, strlen(text)});
}

void board_print_number(int64_t number) {
    char text[sizeof "-9223372036854775808"] = {0};
    char *start = text + sizeof text - 1;
    uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
    do {
        *--start = (char)('0' + rest % 10);
        rest /= 10;
    } while (rest > 0);
    if (number < 0) {
        *--start = '-';
    }
    board_print(start);
}

_Noreturn void board_exit(int status) {
    for (;;) {
        semihost(SYS_EXIT_EXTENDED, (uintptr_t[]){APPLICATION_EXIT, (uintptr_t)status});
    }
}

void reset(void) {
    memcpy(data_start, data_source, (size_t)(data_end - data_start));
    memset(bss_start, 0, (size_t)(bss_end - bss_start));
    console = semihost(SYS_OPEN, (uintptr_t[]){(uintptr_t)":tt", MODE_WRITE, 3});
    board_exit(main());
}

// A bug in the library ends here too: it runs an undefined instruction.
static void fault(void) {
    board_print("fault\n");
    board_exit(1);
}

// Reset, the non-maskable interrupt and the hard fault.
__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {reset, fault, fault};
