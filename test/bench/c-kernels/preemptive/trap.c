#include "os.h"

#define INTERVAL 1000
#define UART_IRQ 10
#define PLIC_PRIORITY ((volatile uint32_t *)0x0c000000)
#define PLIC_ENABLE (*(volatile uint32_t *)0x0c002000)
#define PLIC_THRESHOLD (*(volatile uint32_t *)0x0c200000)
#define PLIC_CLAIM (*(volatile uint32_t *)0x0c200004)

extern void trap_entry(void);
volatile uint32_t ticks;

void trap_init(void)
{
    csr_write(mtvec, trap_entry);

    PLIC_PRIORITY[UART_IRQ] = 1;
    PLIC_ENABLE = 1 << UART_IRQ;
    PLIC_THRESHOLD = 0;
    csr_set(mie, MIE_MEIE);

    CLINT_MTIMECMP = CLINT_MTIME + INTERVAL;
    csr_set(mie, MIE_MTIE);
    csr_set(mie, MIE_MSIE);
}

static void sys_puts(struct context *c)
{
    console_puts((const char *)c->a0);
}

static void sys_getc(struct context *c)
{
    c->a0 = console_getc();
}

static void sys_sleep(struct context *c)
{
    current->wake_at = ticks + c->a0;
    reschedule();
}

static void sys_ticks(struct context *c)
{
    c->a0 = ticks;
}

static void sys_exit(struct context *c)
{
    current->alive = 0;
    reschedule();
}

static void (*syscalls[SYS_COUNT])(struct context *) = {
    [SYS_PUTS] = sys_puts,
    [SYS_GETC] = sys_getc,
    [SYS_SLEEP] = sys_sleep,
    [SYS_TICKS] = sys_ticks,
    [SYS_EXIT] = sys_exit,
};

static void timer_interrupt(void)
{
    ticks++;
    CLINT_MTIMECMP = CLINT_MTIME + INTERVAL; /* the next tick */
    schedule();
}

static void external_interrupt(void)
{
    uint32_t irq = PLIC_CLAIM;
    if (irq == UART_IRQ)
        uart_interrupt();
    PLIC_CLAIM = irq;
}

struct context *trap_handler(struct context *c)
{
    uint32_t cause = csr_read(mcause);

    if (cause & 0x80000000) {
        switch (cause & 0xff) {
        case 3:
            CLINT_MSIP = 0;
            schedule();
            break;
        case 7:
            timer_interrupt();
            break;
        case 11:
            external_interrupt();
            schedule();
            break;
        default:
            panic("unknown interrupt");
        }
    } else if (cause == 8) {
        c->pc += 4;
        if (c->a7 >= SYS_COUNT)
            panic("unknown system call");
        syscalls[c->a7](c);
    } else {
        panic("unexpected exception");
    }
    return &current->context;
}
