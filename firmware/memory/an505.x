/* The secure addresses of two of the board's RAMs, cut to match the STM32F405. */
MEMORY {
  FLASH : ORIGIN = 0x10000000, LENGTH = 1024K
  RAM : ORIGIN = 0x38000000, LENGTH = 128K
}
