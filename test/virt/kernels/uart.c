// Reads by interrupt, and writes by interrupt too.
#include "board.h"

char line[64];
volatile int length, sent, is_whole;

__attribute__((interrupt, aligned(4))) void on_trap(void) {
  unsigned source = CLAIM;
  if (source == 0) return;
  while (!is_whole && UART(5) & 1) {
    char key = UART(0);
    line[length++] = key >= 'a' && key <= 'z' ? key - 32 : key;
    if (key == '\n') is_whole = 1, UART(1) = 2;
  }
  if (is_whole && (UART(2) & 15) == 2) {
    if (sent < length) UART(0) = line[sent++];
    else UART(1) = 0;
  }
  CLAIM = source;
}

int main(void) {
  UART(3) = 0x80, UART(0) = 3, UART(1) = 0, UART(3) = 3;
  WRITE(mtvec, on_trap);
  WORD(0x0c000000 + 40) = 1;
  WORD(0x0c002000) = 1 << 10;
  WRITE(mie, 0x800);
  UART(1) = 1;
  while (!is_whole || sent < length) {
    asm volatile("wfi");
    SET(mstatus, 8);
    CLEAR(mstatus, 8);
  }
  print_hex(UART(3));
}
