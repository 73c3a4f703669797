// Values that the optimiser keeps only in the debug information. It stops at `look`.
struct __attribute__((packed)) header { char kind; unsigned length : 31; int flags : 9; unsigned long long stamp : 61; };
struct header head = {'c', 0x7fffffff, -200, 0x1edcba9876543211};
enum top { HIGH = 0x80000001 } top = HIGH;
float exact = 16777216;
_Complex float wave = 2;
volatile int sink;

__attribute__((noinline)) void look(void) { asm volatile("nop" : : : "memory"); }

int main(void) {
  int error = -7;
  unsigned mask = 0xfffffff0, cause = 0x80000007;
  unsigned char byte = 200;
  const unsigned long long key = 0xfedcba9876543211;
  const long long least = -0x7edcba9876543211;
  double half = 0.5;
  long long changing = 0x80000000;
  unsigned long long ones = -1;
  look();
  changing = 0x123456789abcdef1, ones = 5;
  look();
  sink = error + mask + cause + byte + key + least + changing + ones;
  return 0;
}
