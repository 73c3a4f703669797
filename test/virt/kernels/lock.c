// Three threads of machine mode, which the timer preempts, count under a lock.
#include "board.h"

#define ROUNDS 3000
struct context contexts[3];
unsigned stacks[3][256] __attribute__((aligned(16)));
int lock, finished, turn;
volatile int total;

void add(int amount) {
  while (__atomic_exchange_n(&lock, 1, __ATOMIC_ACQUIRE));
  int seen = total;
  total = seen + amount;
  __atomic_store_n(&lock, 0, __ATOMIC_RELEASE);
}

void worker(int number) {
  for (int round = 0; round < ROUNDS; round++) add(number + 1);
  int seen = finished;
  while (!__atomic_compare_exchange_n(&finished, &seen, seen + 1, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST));
  if (seen == 2) print_hex(total), power_off(0);
  for (;;) asm volatile("wfi");
}

struct context *handle(void) {
  MTIMECMP = MTIME + 50;
  return &contexts[++turn % 3];
}

int main(void) {
  for (int number = 0; number < 3; number++) {
    contexts[number].x[0] = (unsigned)worker;
    contexts[number].x[2] = (unsigned)(stacks[number] + 256);
    contexts[number].x[10] = number;
  }
  WRITE(mtvec, trap_entry);
  MTIMECMP = MTIME + 50;
  WRITE(mie, 0x80);
  SET(mstatus, 0x1880);
  resume(contexts);
}
