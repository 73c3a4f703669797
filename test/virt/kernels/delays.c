// The usual ways to wait for the clock, with timer interrupts meanwhile. The low word of the time wraps in wait WRAP.
#include "board.h"

typedef unsigned long long time_type;
#define LOW WORD(0x0200bff8)
#define HIGH WORD(0x0200bffc)

volatile unsigned ticks;

__attribute__((interrupt, aligned(4))) void on_trap(void) {
  MTIMECMP += TICKS / 3;
  ticks++;
}

__attribute__((noinline)) time_type get_time(void) {
  unsigned high, low;
  do high = HIGH, low = LOW;
  while (high != HIGH);
  return (time_type)high << 32 | low;
}

static time_type read_time(void) {
  unsigned high, low;
  do high = READ(timeh), low = READ(time);
  while (high != READ(timeh));
  return (time_type)high << 32 | low;
}

static unsigned microseconds(void) { return LOW / 10; }

int main(void) {
  LOW = -(WRAP * TICKS + TICKS / 2);
  MTIMECMP = get_time() + TICKS / 3;
  WRITE(mtvec, on_trap);
  WRITE(mie, 0x80);
  SET(mstatus, 8);
  for (unsigned start = LOW; LOW - start < TICKS;) {}
  for (time_type end = get_time() + TICKS; get_time() < end;) {}
  for (time_type start = read_time(); read_time() - start < TICKS;) {}
  for (unsigned end = READ(time) + TICKS; (int)(end - READ(time)) > 0;) {}
  for (time_type now = get_time(), end = now + TICKS; now < end;) now = get_time();
  for (time_type end = MTIME + TICKS; MTIME < end;) {}
  for (unsigned start = microseconds(); microseconds() - start < TICKS / 10;) {}
  print_hex(ticks);
}
