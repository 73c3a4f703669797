// Prints a greeting and a sum, waits for three timer interrupts, and exits with STATUS.
#define DEVICE(offset) (*(volatile unsigned *)(0xffff0000 + (offset)))

volatile unsigned tohost;
static volatile unsigned ticks;
static int primes[] = {2, 3, 5, 7, 11};

__attribute__((noinline)) static void put(char character) {
  while (!(DEVICE(0x18) & 1)) {
  }
  DEVICE(0x1c) = character;
}

__attribute__((noipa)) static void print_number(int number) {
  if (number >= 10) print_number(number / 10);
  put('0' + number % 10);
}

void on_timer(void) {
  ticks++;
  DEVICE(0x08) = DEVICE(0x00) + 400;
  __asm__ volatile("csrw mip, zero");
}

int main(void) {
  for (const char *text = "sum "; *text; text++) put(*text);
  int sum = 0;
  for (int index = 0; index < 5; index++) sum += ((volatile int *)primes)[index];
  print_number(sum);
  DEVICE(0x08) = 0;
  __asm__ volatile("csrs mie, %0; csrsi mstatus, 8" ::"r"(0x80));
  while (ticks < 3) {
  }
  return STATUS;
}
