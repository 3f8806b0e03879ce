// Start-up, logging and the end of a run. Logs leave by semihosting.

#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

void board_print(const char *text);
void board_print_number(int64_t number);
_Noreturn void board_exit(int status);

#endif
