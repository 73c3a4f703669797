// A small kernel for QEMU's virt board: the timer switches between two tasks, and keys come by interrupt.

#define UART_DATA      (*(volatile unsigned char *)0x10000000)
#define UART_ENABLE    (*(volatile unsigned char *)0x10000001)
#define UART_STATUS    (*(volatile unsigned char *)0x10000005)
#define UART_SOURCE    10
#define MTIMECMP       (*(volatile unsigned long long *)0x02004000)
#define MTIME          (*(volatile unsigned long long *)0x0200bff8)
#define PLIC_PRIORITY  ((volatile unsigned *)0x0c000000)
#define PLIC_ENABLE    (*(volatile unsigned *)0x0c002000)
#define PLIC_CLAIM     (*(volatile unsigned *)0x0c200004)
#define POWER          (*(volatile unsigned *)0x00100000)

#define TIMER_INTERRUPT    0x80000007
#define EXTERNAL_INTERRUPT 0x8000000b
#define TICKS_PER_TURN     5000000  // mtime counts at 10 MHz, so this is half a second
#define TASKS              2

struct context {
  unsigned pc;
  unsigned ra, sp;
  unsigned others[29];  // x3 to x31
};

struct task {
  struct context context;
  const char *name;
  int turns;
  unsigned stack[256] __attribute__((aligned(16)));
};

struct task tasks[TASKS];
struct task *current;

_Noreturn void resume(struct context *context);  // in start.s

static void print(const char *text) {
  while (*text) UART_DATA = *text++;
}

static void take_turns(struct task *self) {
  for (;;) {
    print(self->name);
    self->turns++;
    asm volatile("wfi");  // sleeps until the next interrupt
  }
}

static void ping(void) {
  take_turns(&tasks[0]);
}

static void pong(void) {
  take_turns(&tasks[1]);
}

static void create(struct task *task, const char *name, void (*start)(void)) {
  task->name = name;
  task->context.pc = (unsigned)start;
  task->context.sp = (unsigned)(task->stack + 256);
}

static void read_keys(void) {
  unsigned source = PLIC_CLAIM;
  while (UART_STATUS & 1) {
    if (UART_DATA == 'q') POWER = 0x5555;
  }
  PLIC_CLAIM = source;  // completes the interrupt
}

struct context *handle_trap(unsigned cause) {
  if (cause == TIMER_INTERRUPT) {
    MTIMECMP = MTIME + TICKS_PER_TURN;
    current = current == &tasks[TASKS - 1] ? tasks : current + 1;
  } else if (cause == EXTERNAL_INTERRUPT) {
    read_keys();
  } else {
    print("unexpected trap\n");
    POWER = 1 << 16 | 0x3333;  // exits with code 1
  }
  return &current->context;
}

int main(void) {
  print("Hello from the kernel. The key q powers off.\n");
  create(&tasks[0], "ping\n", ping);
  create(&tasks[1], "pong\n", pong);

  UART_ENABLE = 1;
  PLIC_PRIORITY[UART_SOURCE] = 1;
  PLIC_ENABLE = 1 << UART_SOURCE;
  MTIMECMP = MTIME + TICKS_PER_TURN;
  asm volatile("csrw mie, %0" : : "r"(0x880));      // timer and external interrupts
  asm volatile("csrs mstatus, %0" : : "r"(0x1880));  // mret stays in machine mode, and turns interrupts on

  current = tasks;
  resume(&current->context);
}
