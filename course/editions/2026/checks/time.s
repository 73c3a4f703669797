# Asks for the time twice. The three low words have to grow, and the high ones to be as the check has set them.

.include "../../shared/macros.s"

    li a1, 0x10000
    syscall TIME, 1
    work 200
    li a1, 0x10020
    syscall TIME, 1
    li t0, 0x10000
    lw t1, 0(t0)
    lw t2, 0 + 32(t0)
    beqz t1, failure
    bgeu t1, t2, failure
    lw t1, 8(t0)
    lw t2, 8 + 32(t0)
    beqz t1, failure
    bgeu t1, t2, failure
    lw t1, 16(t0)
    lw t2, 16 + 32(t0)
    beqz t1, failure
    bgeu t1, t2, failure
done:
    j done
failure:
    j failure
