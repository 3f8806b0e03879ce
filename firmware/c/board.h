// Start-up, logging and the end of a run.

#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

// Either semihosting.c or uart.c defines these three.
void board_open_log(void);
void board_print(const char *text);
_Noreturn void board_exit(int status);

void board_print_number(int64_t number);

#endif
