#include "kernel.h"

#define REG8(address) (*(volatile uint8_t *)(address))
#define REG32(address) (*(volatile uint32_t *)(address))

#define FINISHER 0x00100000
#define MTIMECMP 0x02004000
#define MTIME 0x0200bff8
#define PLIC 0x0c000000
#define UART_DATA 0x10000000
#define UART_IER 0x10000001
#define UART_LSR 0x10000005
#define UART_SOURCE 10
#define PERIOD 1000

volatile unsigned jiffies;
static volatile char keys[16];
static volatile unsigned keys_in, keys_out;

void put_char(char c)
{
	while ((REG8(UART_LSR) & 0x20) == 0) {}
	REG8(UART_DATA) = c;
}

void put_string(const char *s)
{
	for (; *s; s++)
		put_char(*s);
}

void put_number(unsigned n)
{
	if (n >= 10)
		put_number(n / 10);
	put_char('0' + n % 10);
}

void power_off(int status)
{
	REG32(FINISHER) = status ? status << 16 | 0x3333 : 0x5555;
	for (;;) {}
}

static void die(uint32_t cause)
{
	put_string("fatal trap ");
	put_number(cause);
	put_char('\n');
	power_off(1);
}

static void arm_timer(void)
{
	uint64_t deadline = *(volatile uint64_t *)MTIME + PERIOD;
	REG32(MTIMECMP + 4) = -1;
	REG32(MTIMECMP) = deadline;
	REG32(MTIMECMP + 4) = deadline >> 32;
}

static void on_key(void)
{
	keys[keys_in % 16] = REG8(UART_DATA);
	keys_in++;
}

__attribute__((interrupt("machine"), aligned(4)))
static void on_trap(void)
{
	uint32_t cause;
	__asm__ volatile("csrr %0, mcause" : "=r"(cause));
	if (cause == 0x80000007) {
		jiffies++;
		arm_timer(); // the next tick
	} else if (cause == 0x8000000b) {
		uint32_t source = REG32(PLIC + 0x200004);
		if (source == UART_SOURCE)
			on_key();
		REG32(PLIC + 0x200004) = source;
	} else {
		die(cause);
	}
}

char get_key(void)
{
	while (keys_out == keys_in)
		sleep(1);
	irq_off();
	char c = keys[keys_out++ % 16];
	irq_on(); // the queue is in order again
	return c;
}

void board_init(void)
{
	__asm__ volatile("csrw mtvec, %0" : : "r"(on_trap));
	arm_timer();
	REG8(UART_IER) = 1;
	REG32(PLIC + 4 * UART_SOURCE) = 1;
	REG32(PLIC + 0x2000) = 1 << UART_SOURCE;
	REG32(PLIC + 0x200000) = 0;
	__asm__ volatile("csrw mie, %0" : : "r"(1 << 7 | 1 << 11));
}
