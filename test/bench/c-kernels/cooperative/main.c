#include "kernel.h"

mutex_t print_mutex;
static struct thread threads[4];

static void show(const char *name, unsigned value)
{
	mutex_lock(&print_mutex);
	put_string(name);
	yield();
	put_number(value);
	put_char('\n');
	mutex_unlock(&print_mutex);
}

static void fibonacci(void)
{
	unsigned a = 0, b = 1, sum = 0, odd = 0;
	for (int i = 1; i <= 24; i++) {
		unsigned next = a + b;
		a = b;
		b = next;
		sum += a;
		odd += a & 1;
		if (i % 8 == 0)
			show("fibonacci ", a);
		sleep(1);
	}
	show("their sum ", sum);
	show("odd ones ", odd);
}

static unsigned collatz_steps(unsigned n)
{
	unsigned steps = 0;
	for (; n != 1; steps++)
		n = n & 1 ? 3 * n + 1 : n / 2;
	return steps;
}

static void collatz(void)
{
	unsigned best = 0, longest = 0, total = 0;
	for (unsigned n = 1; n < 600; n++) {
		unsigned steps = collatz_steps(n);
		total += steps;
		if (steps > longest) {
			longest = steps;
			best = n;
		}
		if (n % 20 == 0)
			yield();
	}
	show("longest from ", best);
	show("all steps ", total);
}

static void sieve(void)
{
	volatile uint8_t crossed[400];
	unsigned primes = 0;
	sleep(2);
	for (unsigned n = 0; n < sizeof crossed; n++)
		crossed[n] = 0;
	for (unsigned n = 2; n < sizeof crossed; n++) {
		if (crossed[n])
			continue;
		primes++;
		for (unsigned m = 2 * n; m < sizeof crossed; m += n)
			crossed[m] = 1;
		yield();
	}
	show("primes ", primes);
}

static void shell(void)
{
	for (char c; (c = get_key()) != 'q';)
		show("key ", c);
}

int main(void)
{
	put_string("hello\n");
	board_init();
	spawn(&threads[0], fibonacci);
	spawn(&threads[1], collatz);
	spawn(&threads[2], sieve);
	spawn(&threads[3], shell);
	irq_on();
	run_threads();
	put_string("goodbye\n");
	return 0;
}
