// A preemptive kernel. Its four processes run in user mode, count primes, and hand in each by a system call.
#include "common.h"

#define PROCESSES 4
#define LIMIT 400000
#define WORD(address) (*(volatile uint32_t *)(address))
#define WRITE(csr, value) asm volatile("csrw " #csr ", %0" : : "r"(value))

// The course's timer counts each cycle, and that of the virt board one in a hundred.
#ifdef COURSE
enum { MTIME = 0xffff0000, MTIMECMP = 0xffff0008, TURN = 5000 };
#else
enum { MTIME = 0x0200bff8, MTIMECMP = 0x02004000, TURN = 50 };
#endif

static uint32_t contexts[PROCESSES][32], stacks[PROCESSES + 1][256] __attribute__((aligned(16)));
static int running, ended, primes;
uint32_t *handler_stack = stacks[PROCESSES] + 256, main_return;

int resume(uint32_t *context);
void trap_entry(void), leave(int result);

asm(".text; .balign 4; trap_entry: csrrw t6, mscratch, t6\n"
    ".irp n, 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30; sw x\\n, 4*\\n(t6); .endr\n"
    "csrr t0, mscratch; sw t0, 124(t6); csrr t0, mepc; sw t0, 0(t6); lw sp, handler_stack; mv a0, t6; csrr a1, mcause; call handle\n"
    "resume: csrw mscratch, a0; mv t6, a0; lw t0, 0(t6); csrw mepc, t0\n"
    ".irp n, 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31; lw x\\n, 4*\\n(t6); .endr; mret\n"
    "leave: lw t0, main_return; jr t0");

static void hand_in(uint32_t prime) {
  register uint32_t argument asm("a0") = prime;
  asm volatile("ecall" : : "r"(argument));
}

APART static int is_prime(uint32_t number) {
  for (uint32_t divisor = 3; divisor * divisor <= number; divisor += 2)
    if (number % divisor == 0) return 0;
  return 1;
}

static void process(uint32_t first) {
  for (int round = 0; round < 8; round++)
    for (uint32_t number = first; number < LIMIT; number += 2 * PROCESSES)
      if (is_prime(number)) hand_in(number);
  hand_in(0);
  for (;;);
}

static void start_turn(void) {
  WORD(MTIMECMP + 4) = 0, WORD(MTIMECMP) = WORD(MTIME) + TURN;
  WRITE(mip, 0);
}

uint32_t *handle(uint32_t *context, int cause) {
  if (cause < 0) {
    start_turn();
    return contexts[++running % PROCESSES];
  }
  context[0] += 4;
  if (context[10]) primes++;
  else if (++ended == PROCESSES) leave(primes != 8 * 33859);
  return context;
}

int main(void) {
  main_return = (uint32_t)__builtin_return_address(0);
  for (int index = 0; index < PROCESSES; index++)
    contexts[index][0] = (uint32_t)process, contexts[index][2] = (uint32_t)(stacks[index] + 256), contexts[index][10] = 3 + 2 * index;
#ifndef COURSE
  WRITE(pmpaddr0, -1);
  WRITE(pmpcfg0, 0x1f);
#endif
  WRITE(mtvec, trap_entry);
  WRITE(mie, 0x80);
  start_turn();
  return resume(contexts[0]);
}
