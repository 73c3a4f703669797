#include "os.h"

static int syscall(int number, uint32_t argument)
{
    register uint32_t a0 asm("a0") = argument;
    register uint32_t a7 asm("a7") = number;
    asm volatile("ecall" : "+r"(a0) : "r"(a7) : "memory");
    return a0;
}

static void report(const char *label, uint32_t n)
{
    char line[48];
    char digits[10];
    int length = 0, count = 0;
    while (*label)
        line[length++] = *label++;
    do {
        digits[count++] = '0' + n % 10;
        n /= 10;
    } while (n);
    while (count)
        line[length++] = digits[--count];
    line[length++] = '\n';
    line[length] = 0;
    syscall(SYS_PUTS, (uint32_t)line);
}

static void clock_task(void)
{
    for (int beat = 1;; beat++) {
        syscall(SYS_SLEEP, 8);
        report("beat ", beat);
    }
}

static uint32_t sum_to(uint32_t n)
{
    if (n == 0)
        return 0;
    return n + sum_to(n - 1);
}

static void sum_task(void)
{
    for (int round = 0; round < 3; round++) {
        uint32_t total = 0;
        for (int i = 0; i < 1000; i++)
            total += sum_to(10);
        report("sum ", total);
    }
    syscall(SYS_EXIT, 0);
}

static int is_prime(uint32_t n)
{
    for (uint32_t d = 2; d * d <= n; d++)
        if (n % d == 0)
            return 0;
    return 1;
}

static void prime_task(void)
{
    uint32_t started = syscall(SYS_TICKS, 0);
    uint32_t found = 0;
    syscall(SYS_PUTS, (uint32_t)"counting primes\n");
    for (uint32_t n = 2; n < 3000; n++)
        found += is_prime(n);
    report("primes ", found);
    report("ticks ", syscall(SYS_TICKS, 0) - started);
    while (1)
        syscall(SYS_SLEEP, 100);
}

static void echo_task(void)
{
    char text[] = "key ?\n";
    while (1) {
        int c = syscall(SYS_GETC, 0);
        if (c < 0) {
            syscall(SYS_SLEEP, 1);
            continue;
        }
        text[4] = c;
        syscall(SYS_PUTS, (uint32_t)text);
    }
}

void user_init(void)
{
    task_create(clock_task);
    task_create(sum_task);
    task_create(prime_task);
    task_create(echo_task);
}
