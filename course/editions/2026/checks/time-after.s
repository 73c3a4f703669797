# Runs for a while, and suspends. None of the six time words may be smaller afterwards.

.include "../../shared/macros.s"

    work 6000
    li a1, 0x10000
    syscall TIME, 1
    suspend_until resumed
resumed:
    li a1, 0x10020
    syscall TIME, 1
    li t0, 0x10000
    lw t1, 0(t0)
    lw t2, 0 + 32(t0)
    bltu t2, t1, failure
    lw t1, 4(t0)
    lw t2, 4 + 32(t0)
    bltu t2, t1, failure
    lw t1, 8(t0)
    lw t2, 8 + 32(t0)
    bltu t2, t1, failure
    lw t1, 12(t0)
    lw t2, 12 + 32(t0)
    bltu t2, t1, failure
    lw t1, 16(t0)
    lw t2, 16 + 32(t0)
    bltu t2, t1, failure
    lw t1, 20(t0)
    lw t2, 20 + 32(t0)
    bltu t2, t1, failure
done:
    j done
failure:
    j failure
