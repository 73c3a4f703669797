// User mode behind the PMP: system calls, and each kind of fault.
#include "board.h"

struct context context;
unsigned stack[256] __attribute__((aligned(16)));
unsigned secret[4] __attribute__((aligned(16))) = {42};

void user(void) {
  asm volatile(".option push; .option norvc\n li a0, 5; ecall\n lw a0, 0(%0); sw a0, 0(%0)\n li t0, 0x10000000; sb a0, 0(t0)\n"
               "csrr a0, mstatus; mret; ebreak; .word 0x00000053\n li a0, 0; ecall; .option pop" : : "r"(secret) : "a0", "t0");
}

struct context *handle(struct context *trapped, unsigned cause) {
  if (cause == 8 && trapped->x[10] == 0) power_off(0);
  print_hex(cause), print_hex(cause == 3 ? 0 : READ(mtval)), print_hex(READ(mstatus)), print_hex(trapped->x[10]), print("\n");
  trapped->x[0] += 4;
  return trapped;
}

int main(void) {
  WRITE(pmpaddr0, (unsigned)secret >> 2 | 1);
  WRITE(pmpaddr1, 0x80000000 >> 2 | 0x1ffff);
  WRITE(pmpcfg0, 0x1f19);
  WRITE(mtvec, trap_entry);
  context.x[0] = (unsigned)user;
  context.x[2] = (unsigned)(stack + 256);
  resume(&context);
}
