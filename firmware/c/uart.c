// Logs and the exit status, with no debugger: over the board's first serial port, at 115,200 baud
// from the clock that runs after a reset.

#include "board.h"

#define WORD(address) (*(volatile uint32_t *)(address))
#define BYTE(address) (*(volatile uint8_t *)(address))

#if defined BOARD_stm32f405

#define CAN_SEND (WORD(0x40011000) & 1u << 7)
#define DATA WORD(0x40011004)

// USART1, on pin PA9.
void board_open_log(void) {
    WORD(0x40023830) |= 1u;                 // the clock of port A
    WORD(0x40023844) |= 1u << 4;            // that of the USART
    WORD(0x40020024) |= 7u << 4;            // the pin's function 7 ...
    WORD(0x40020000) |= 2u << 18;           // ... is in use
    WORD(0x40011008) = 16000000 / 115200;   // the divider
    WORD(0x4001100c) |= 1u << 13 | 1u << 3; // on, and sending
}

#elif defined BOARD_an505

#define CAN_SEND (!(WORD(0x50200004) & 1u))
#define DATA WORD(0x50200000)

// UART0, at its secure address.
void board_open_log(void) {
    WORD(0x50200010) = 20000000 / 115200; // the divider
    WORD(0x50200008) = 1u;                // sending
}

#elif defined BOARD_virt

#define CAN_SEND (BYTE(0x10000005) & 1u << 5)
#define DATA BYTE(0x10000000)

// A 16550, which QEMU starts ready.
void board_open_log(void) {}

#endif

void board_print(const char *text) {
    for (; *text != 0; text++) {
        while (!CAN_SEND) {
        }
        DATA = (uint8_t)*text;
    }
}

// The runner knows such a program by these words.
_Noreturn void board_exit(int status) {
    board_print("halted with status ");
    board_print_number(status);
    board_print("\n");
    for (;;) {
    }
}
