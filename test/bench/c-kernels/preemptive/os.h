#ifndef OS_H
#define OS_H

typedef unsigned char uint8_t;
typedef unsigned int uint32_t;
typedef unsigned long long uint64_t;

#define csr_read(name) ({ uint32_t v; asm volatile("csrr %0, " #name : "=r"(v)); v; })
#define csr_write(name, v) asm volatile("csrw " #name ", %0" : : "r"(v))
#define csr_set(name, v) asm volatile("csrs " #name ", %0" : : "r"(v))

#define MSTATUS_MIE (1 << 3)
#define MSTATUS_MPIE (1 << 7)
#define MIE_MSIE (1 << 3)
#define MIE_MTIE (1 << 7)
#define MIE_MEIE (1 << 11)

#define CLINT_MSIP (*(volatile uint32_t *)0x02000000)
#define CLINT_MTIMECMP (*(volatile uint64_t *)0x02004000)
#define CLINT_MTIME (*(volatile uint64_t *)0x0200bff8)

enum { SYS_PUTS, SYS_GETC, SYS_SLEEP, SYS_TICKS, SYS_EXIT, SYS_COUNT };

struct context {
    uint32_t pc, ra, sp, gp, tp, t0, t1, t2, s0, s1;
    uint32_t a0, a1, a2, a3, a4, a5, a6, a7;
    uint32_t s2, s3, s4, s5, s6, s7, s8, s9, s10, s11;
    uint32_t t3, t4, t5, t6, mstatus;
};

struct task {
    struct context context;
    int alive;
    uint32_t wake_at;
};

struct spinlock {
    volatile int locked;
};

extern struct task *current;
extern volatile uint32_t ticks;

void uart_init(void);
void uart_interrupt(void);
int console_getc(void);
void console_puts(const char *s);
void panic(const char *why);

void wait_for_interrupt(void);
void trap_init(void);
void sched_init(void);
void task_create(void (*entry)(void));
void schedule(void);
void reschedule(void);
void user_init(void);

#endif
