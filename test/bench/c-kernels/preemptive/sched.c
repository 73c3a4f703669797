#include "os.h"

#define MAX_TASKS 5
#define STACK_SIZE 1024

static uint8_t stacks[MAX_TASKS][STACK_SIZE] __attribute__((aligned(16)));
static struct task tasks[MAX_TASKS];
static struct task idle;
static int task_count;
static int last;
struct task *current;

void sched_init(void)
{
    current = &idle;
    csr_write(mscratch, &idle.context);
}

void task_create(void (*entry)(void))
{
    if (task_count == MAX_TASKS)
        panic("too many tasks");
    int id = task_count++;
    struct task *t = &tasks[id];
    t->context.pc = (uint32_t)entry;
    t->context.sp = (uint32_t)&stacks[id][STACK_SIZE];
    t->context.mstatus = MSTATUS_MPIE;
    t->alive = 1;
}

/* Round robin. */
void schedule(void)
{
    for (int i = 0; i < task_count; i++) {
        last = (last + 1) % task_count;
        if (tasks[last].alive && tasks[last].wake_at <= ticks) {
            current = &tasks[last];
            return;
        }
    }
    current = &idle;
}

/* Asks for a switch as soon as this trap is over. */
void reschedule(void)
{
    CLINT_MSIP = 1;
}
