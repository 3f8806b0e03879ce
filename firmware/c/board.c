#include "board.h"

extern char data_source[], data_start[], data_end[], bss_start[], bss_end[];
int main(void);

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

void start(void) {
    __builtin_memcpy(data_start, data_source, (uintptr_t)(data_end - data_start));
    __builtin_memset(bss_start, 0, (uintptr_t)(bss_end - bss_start));
    board_open_log();
    board_exit(main());
}

// A bug in the library ends here too: it runs an undefined instruction.
__attribute__((aligned(4))) void fault(void) {
    board_print("fault\n");
    board_exit(1);
}

#ifdef __riscv

__attribute__((section(".vectors"), naked)) void reset(void) {
    __asm__("la sp, stack_top; la t0, fault; csrw mtvec, t0; j start");
}

#else

void reset(void) {
#ifdef __ARM_FP
    // The floating-point unit is off after a reset, and the library uses its registers.
    *(volatile uint32_t *)0xe000ed88 |= 0xfu << 20;
    __asm__ volatile("dsb; isb" ::: "memory");
#endif
    start();
}

extern char stack_top[];

// The first stack pointer; then reset, the non-maskable interrupt and the hard fault.
__attribute__((section(".vectors"), used)) static const struct {
    char *stack;
    void (*handlers[3])(void);
} vectors = {stack_top, {reset, fault, fault}};

#endif
