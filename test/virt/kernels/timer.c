// Vectored traps, wfi, and the CLINT's two interrupts.
#include "board.h"

volatile int ticks;

__attribute__((interrupt, used)) void on_timer(void) {
  MTIMECMP = ++ticks < 3 ? MTIME + 20000 : -1;
  print_hex(READ(mcause));
}

__attribute__((interrupt, used)) void on_software(void) {
  MSIP = 0;
  print_hex(READ(mcause));
}

void vectors(void);
asm(".text; .balign 64; .option push; .option norvc; vectors: .rept 3; j .; .endr; j on_software; .rept 3; j .; .endr; j on_timer; .option pop");

int main(void) {
  WRITE(mtvec, (unsigned)vectors | 1);
  MTIMECMP = MTIME + 20000;
  WRITE(mie, 0x88);
  while (ticks < 3) {
    asm volatile("wfi");
    SET(mstatus, 8);
    CLEAR(mstatus, 8);
  }
  MSIP = 1;
  print_hex(READ(mip));
  SET(mstatus, 8);
  while (MSIP);
  print("done\n");
  power_off(7);
}
