#include "os.h"

void kernel_main(void)
{
    uart_init();
    console_puts("booting\n");

    /* User mode may use all of memory. */
    csr_write(pmpaddr0, 0x3fffffff);
    csr_write(pmpcfg0, 0x0f);

    sched_init();
    trap_init();
    user_init();
    csr_set(mstatus, MSTATUS_MIE);

    /* From here on this is the idle task. */
    while (1)
        wait_for_interrupt();
}
