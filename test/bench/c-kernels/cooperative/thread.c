#include "kernel.h"

#define FRAME_WORDS 16

// main's own thread runs the scheduler.
static struct thread scheduler;
static struct thread *first, *running;
static unsigned alive;

static void thread_start(void)
{
	running->run();
	running->state = DONE;
	alive--;
	yield(); // for the last time
}

void spawn(struct thread *t, void (*run)(void))
{
	t->run = run;
	t->sp = t->stack + STACK_WORDS - FRAME_WORDS;
	t->sp[0] = (uint32_t)thread_start;
	t->next = first;
	first = t;
	alive++;
}

void yield(void)
{
	switch_to(running, &scheduler);
}

void sleep(unsigned count)
{
	running->until = jiffies + count;
	running->state = SLEEPING;
	yield();
}

void run_threads(void)
{
	while (alive) {
		bool idle = true;
		for (struct thread *t = first; t; t = t->next) {
			if (t->state == SLEEPING && jiffies >= t->until)
				t->state = READY;
			if (t->state != READY)
				continue;
			idle = false;
			running = t;
			switch_to(&scheduler, t);
		}
		if (idle)
			__asm__ volatile("wfi");
	}
}

void mutex_lock(mutex_t *m)
{
	while (m->held)
		yield();
	m->held = true;
}

void mutex_unlock(mutex_t *m)
{
	m->held = false;
}
