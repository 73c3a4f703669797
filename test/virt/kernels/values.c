// One of each kind of value, for the debugger to show. It stops at `look`.
#include "board.h"

enum state { FREE, READY = 5, DEAD = -1 };
typedef unsigned short pid_t;

struct process {
  pid_t pid;
  enum state state;
  char name[8];
  struct process *next;
  unsigned ready : 1, priority : 5;
  int nice : 4;
  union { int code; unsigned char bytes[4]; };
  int (*start)(int);
  long long time;
};

int twice(int number) { return 2 * number; }

struct process table[3] = {
  {1, READY, "init", &table[1], 1, 17, -3, {0x04030201}, twice, -5000000000},
  {2, DEAD, "shell"},
};
static const char *motto = "say \"hi\"\n";
short grid[2][3] = {{1, -2, 3}, {4, 5, -6}};
volatile int counter = 41;
unsigned char big[300];
float ratio = 1.5f;
_Bool flag = 1;
int mode = 9;

__attribute__((noinline)) void look(const volatile void *kept) {
  asm volatile("nop" : : "r"(kept) : "memory", "a1");
}

static inline __attribute__((always_inline)) int scaled(int amount, int factor) {
  int product = amount * factor;
  look(&counter);
  return product + factor;
}

__attribute__((noinline)) int visit(struct process *p, int depth) {
  static int visits;
  struct { int low, high; } pair = {depth + counter, p->pid};
  long long wide = p->time + depth;
  visits++;
  if (depth > 0) {
    int below = visit(p->next, depth - 1);
    return below + pair.low + pair.high + (int)(wide >> 20);
  }
  return scaled(pair.low, pair.high + visits);
}

__attribute__((noinline)) int sized(int length, char letter) {
  int numbers[length];
  for (int index = 0; index < length; index++) numbers[index] = index * letter;
  look(numbers);
  return numbers[length - 1];
}

int main(void) {
  volatile int first = 8;
  int result = visit(table, mode - first);
  counter++;
  result += sized(mode - 6, *motto);
  motto++, big[299] = 7;
  print_hex(result + table[0].priority + grid[1][2]);
  return 0;
}
