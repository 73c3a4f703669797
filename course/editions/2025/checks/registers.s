# Makes both calls with every register in use but sp, which the task's program never sets.

.include "../../shared/macros.s"

    fill 1
    li sp, 0
    li a0, 65
    li a7, 11
    ecall
    li a0, 0x10000
    li a7, 4
    ecall
done:
    j done
