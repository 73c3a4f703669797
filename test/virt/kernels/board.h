// What the test kernels share. They link with start.s and the starter's link script.
#define BYTE(address) (*(volatile unsigned char *)(address))
#define WORD(address) (*(volatile unsigned *)(address))
#define UART(offset) BYTE(0x10000000 + (offset))
#define MSIP WORD(0x02000000)
#define MTIMECMP (*(volatile unsigned long long *)0x02004000)
#define MTIME (*(volatile unsigned long long *)0x0200bff8)
#define CLAIM WORD(0x0c200004)
#define READ(csr) ({ unsigned value; asm volatile("csrr %0, " #csr : "=r"(value)); value; })
#define WRITE(csr, value) asm volatile("csrw " #csr ", %0" : : "r"(value) : "memory")
#define SET(csr, value) asm volatile("csrs " #csr ", %0" : : "r"(value) : "memory")
#define CLEAR(csr, value) asm volatile("csrc " #csr ", %0" : : "r"(value) : "memory")

struct context { unsigned x[32]; };  // x[0] is the pc
struct kept { unsigned ra, sp, s[12]; };

void trap_entry(void);
void resume(struct context *context);
void switch_to(struct kept *from, struct kept *to);
int mark(struct kept *place) __attribute__((returns_twice));
void jump_back(struct kept *place) __attribute__((noreturn));

static inline void print(const char *text) {
  while (*text) UART(0) = *text++;
}

static inline void print_hex(unsigned value) {
  for (int shift = 28; shift >= 0; shift -= 4) UART(0) = "0123456789abcdef"[value >> shift & 15];
  UART(0) = ' ';
}

static inline void power_off(int code) {
  WORD(0x100000) = code ? code << 16 | 0x3333 : 0x5555;
}
