#pragma once
#include <stdbool.h>
#include <stdint.h>

#define STACK_WORDS 192

enum state { READY, SLEEPING, DONE };

struct thread {
	uint32_t *sp;
	struct thread *next;
	enum state state;
	unsigned until;
	void (*run)(void);
	uint32_t stack[STACK_WORDS] __attribute__((aligned(16)));
};

typedef struct {
	volatile bool held;
} mutex_t;

static inline void irq_off(void)
{
	__asm__ volatile("csrci mstatus, 8" ::: "memory");
}

static inline void irq_on(void)
{
	__asm__ volatile("csrsi mstatus, 8" ::: "memory");
}

extern volatile unsigned jiffies;

void board_init(void);
void put_char(char c);
void put_string(const char *s);
void put_number(unsigned n);
char get_key(void);
_Noreturn void power_off(int status);

void switch_to(struct thread *old, struct thread *new);
void spawn(struct thread *t, void (*run)(void));
void run_threads(void);
void yield(void);
void sleep(unsigned count);
void mutex_lock(mutex_t *m);
void mutex_unlock(mutex_t *m);

extern mutex_t print_mutex;
