/* The memory map is one of ../memory. There is no heap: a call of malloc fails to link. */
ENTRY(reset)
stack_top = ORIGIN(RAM) + LENGTH(RAM);

SECTIONS {
  .text : {
    KEEP(*(.vectors))
    *(.text .text.* .rodata .rodata.* .srodata .srodata.*)
  } > FLASH
  .data : ALIGN(4) {
    data_start = .;
    *(.data .data.* .sdata .sdata.*)
    data_end = .;
  } > RAM AT > FLASH
  data_source = LOADADDR(.data);
  .bss : {
    bss_start = .;
    *(.bss .bss.* .sbss .sbss.* COMMON)
    bss_end = .;
  } > RAM
  /DISCARD/ : { *(.ARM.exidx .ARM.exidx.* .ARM.extab.* .eh_frame) }
}

ASSERT(stack_top - bss_end >= (DEFINED(least_stack) ? least_stack : 18K),
       "the solver needs 16 KiB of stack, and its caller some more")
