// Makes the semihosting calls that a C library makes, and prints what they give.
#include "board.h"

enum { OPEN = 1, CLOSE, WRITEC, WRITE0, WRITE, READ, ISERROR = 8, SEEK = 10, FLEN = 12, ERRNO = 0x13, EXIT = 0x20 };

__attribute__((noinline, aligned(16))) static int host(int number, const void *parameter) {
  register int a0 asm("a0") = number;
  register const void *a1 asm("a1") = parameter;
  asm volatile(".option push\n.option norvc\nslli zero, zero, 0x1f\nebreak\nsrai zero, zero, 7\n.option pop"
               : "+r"(a0) : "r"(a1) : "memory");
  return a0;
}

static int call(int number, unsigned first, unsigned second, unsigned third) {
  unsigned block[] = {first, second, third};
  return host(number, block);
}

int main(void) {
  unsigned word = 0;
  int features = call(OPEN, (unsigned)":semihosting-features", 0, 21);
  print_hex(call(FLEN, features, 0, 0));
  print_hex(call(READ, features, (unsigned)&word, 4));
  print_hex(word);
  print_hex(call(READ, features, (unsigned)&word, 4));
  print_hex(word);
  print_hex(call(SEEK, features, 1, 0));
  print_hex(call(READ, features, (unsigned)&word, 2));
  print_hex(word);
  print_hex(call(CLOSE, features, 0, 0));
  print_hex(call(CLOSE, features, 0, 0));
  print_hex(host(ERRNO, 0));
  print_hex(call(OPEN, (unsigned)"no-such-file", 0, 12));
  print_hex(host(ERRNO, 0));
  print_hex(call(ISERROR, -1, 0, 0));
  int out = call(OPEN, (unsigned)":tt", 4, 3);
  print_hex(out);
  print_hex(call(WRITE, out, (unsigned)"hello", 5));
  call(EXIT, 0x20026, 3, 0);
}
