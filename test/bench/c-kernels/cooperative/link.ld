ENTRY(reset)

MEMORY { ram (rwx) : ORIGIN = 0x80000000, LENGTH = 1M }

SECTIONS
{
  .text : { KEEP(*(.init)) *(.text*) } > ram
  .rodata : { *(.rodata*) } > ram
  .data : ALIGN(4096) { *(.data*) } > ram
  .sdata : {
    __global_pointer$ = . + 0x400;
    *(.srodata*) *(.sdata*)
  } > ram
  .bss : ALIGN(4) {
    __bss_start = .;
    *(.sbss*) *(.bss*)
    . = ALIGN(4);
    __bss_end = .;
  } > ram
  __stack_top = ORIGIN(ram) + LENGTH(ram);
}
