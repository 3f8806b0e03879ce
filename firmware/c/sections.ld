/* There is no heap: a call of malloc fails to link. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x08000000, LENGTH = 1024K
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = 128K
}

ENTRY(reset)

SECTIONS {
  .text : {
    LONG(ORIGIN(RAM) + LENGTH(RAM)) /* the first stack pointer */
    KEEP(*(.vectors))
    *(.text .text.* .rodata .rodata.*)
  } > FLASH
  .data : ALIGN(4) {
    data_start = .;
    *(.data .data.*)
    data_end = .;
  } > RAM AT > FLASH
  data_source = LOADADDR(.data);
  .bss : {
    bss_start = .;
    *(.bss .bss.* COMMON)
    bss_end = .;
  } > RAM
  /DISCARD/ : { *(.ARM.exidx .ARM.exidx.* .ARM.extab.*) }
}

ASSERT(ORIGIN(RAM) + LENGTH(RAM) - bss_end >= 18K, "the solver needs 16 KiB of stack, and its caller some more")
