# Makes both calls with every register in use but sp, which the task's program never sets.

.include "../../shared/macros.s"

    fill 1
    li sp, 0
    li a0, 0x10001
    syscall CONSOLE, 4
    li a0, -42
    syscall CONSOLE, 5
done:
    j done
