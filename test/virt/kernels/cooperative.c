// Threads that switch by `ret`, and a jump back that is no switch.
#include "board.h"

struct kept scheduler, threads[2], place;
unsigned stacks[2][256] __attribute__((aligned(16)));
int running;

__attribute__((noinline)) void yield(void) {
  switch_to(&threads[running], &scheduler);
  asm volatile("");
}

__attribute__((noinline)) void count(const char *name, int from) {
  for (int number = from;; number++) {
    print(name), print_hex(number);
    yield();
  }
}

void first(void) {
  count("first ", 10);
}

void second(void) {
  if (!mark(&place)) jump_back(&place);
  count("second ", 20);
}

int main(void) {
  threads[0].ra = (unsigned)first, threads[1].ra = (unsigned)second;
  for (int index = 0; index < 2; index++) threads[index].sp = (unsigned)(stacks[index] + 256);
  for (int turn = 0; turn < 6; turn++) {
    running = turn % 2;
    switch_to(&scheduler, &threads[running]);
  }
}
