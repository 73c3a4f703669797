# One loop that never waits, with a character held in memory.
    li s0, 0
again:
    bnez s0, try_display
    la t0, keyboard_ready
    lw t1, 0(t0)
    andi s0, t1, 1
    beqz s0, again
    la t0, keyboard_data
    lw t1, 0(t0)
    sb t1, 0(zero)
try_display:
    la t0, display_ready
    lw t1, 0(t0)
    slli t1, t1, 31
    bgez t1, again
    lb t1, 0(zero)
    la t0, display_data
    sw t1, 0(t0)
    li s0, 0
    j again
