// Writes a function, runs it until it is hot, and writes it again.
#include "board.h"

unsigned code[2];

int main(void) {
  for (unsigned amount = 1; amount < 4; amount++) {
    code[0] = amount << 20 | 0x50513;  // addi a0, a0, amount
    code[1] = 0x8067;                  // ret
    asm volatile("fence.i" : : : "memory");
    int sum = 0;
    for (int round = 0; round < 30000; round++) sum = ((int (*)(int))code)(sum);
    print_hex(sum);
  }
}
