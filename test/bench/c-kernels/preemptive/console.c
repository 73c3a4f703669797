#include "os.h"

#define UART ((volatile uint8_t *)0x10000000)
#define RBR 0
#define THR 0
#define IER 1
#define LCR 3
#define LSR 5
#define LSR_RX_READY 0x01
#define LSR_TX_IDLE 0x20

static struct spinlock console_lock;
static char input[64];
static uint32_t head, tail;

static void acquire(struct spinlock *lock)
{
    while (__sync_lock_test_and_set(&lock->locked, 1))
        ;
}

static void release(struct spinlock *lock)
{
    __sync_lock_release(&lock->locked);
}

void uart_init(void)
{
    UART[LCR] = 0x03;
    UART[IER] = 0x01;
}

static void uart_puts(const char *s)
{
    while (*s) {
        while (!(UART[LSR] & LSR_TX_IDLE))
            ;
        UART[THR] = *s++;
    }
}

void uart_interrupt(void)
{
    acquire(&console_lock);
    while (UART[LSR] & LSR_RX_READY) {
        char c = UART[RBR];
        if (head - tail < sizeof input)
            input[head++ % sizeof input] = c;
    }
    release(&console_lock);
}

int console_getc(void)
{
    int c = -1;
    acquire(&console_lock);
    if (head != tail)
        c = input[tail++ % sizeof input];
    release(&console_lock);
    return c;
}

void console_puts(const char *s)
{
    acquire(&console_lock);
    uart_puts(s);
    release(&console_lock);
}

void panic(const char *why)
{
    uart_puts("panic: ");
    uart_puts(why);
    uart_puts("\n");
    while (1)
        ;
}
