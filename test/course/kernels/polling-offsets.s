# One base register, and both devices have to be ready at once.
    lui gp, 0xffff0
loop:
    lbu t0, 0x10(gp)
    lbu t1, 0x18(gp)
    and t0, t0, t1
    andi t0, t0, 1
    beq t0, zero, loop
    lbu t2, 0x14(gp)
    sb t2, 0x1c(gp)
    jal zero, loop
