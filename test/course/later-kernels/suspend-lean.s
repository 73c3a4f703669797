# Saves only what each call needs.

    la t0, handler
    csrw mtvec, t0
    la t0, user_suspend_to_ram
    csrw mepc, t0
    mret
handler:
    sw t0, 0(zero)
    sw t1, 4(zero)
    csrr t0, mepc
    addi t0, t0, 4
    csrw mepc, t0
    li t0, 0x53555350
    beq a7, t0, suspend
    li t0, 0x54494d45
    beq a7, t0, time
    li t0, 3
    beq a6, t0, read
print:
    la t1, terminal_ready
    lw t0, 0(t1)
    andi t0, t0, 1
    beqz t0, print
    sb a0, 4(t1)
    j return
read:
    la t1, keyboard_ready
    lw t0, 0(t1)
    andi t0, t0, 1
    beqz t0, read
    lbu a1, 4(t1)
    j return
time:
    la t1, mtime
    lw t0, 0(t1)
    sw t0, 0(a1)
    lw t0, 4(t1)
    sw t0, 4(a1)
    csrr t0, mcycle
    sw t0, 8(a1)
    csrr t0, mcycleh
    sw t0, 12(a1)
    csrr t0, minstret
    sw t0, 16(a1)
    csrr t0, minstreth
    sw t0, 20(a1)
return:
    li a0, 0
    lw t0, 0(zero)
    lw t1, 4(zero)
    mret
suspend:
    sw sp, 64(zero)
    sw s0, 68(zero)
    sw s1, 72(zero)
    sw s2, 76(zero)
    sw s3, 80(zero)
    sw s4, 84(zero)
    sw s5, 88(zero)
    sw s6, 92(zero)
    sw s7, 96(zero)
    sw s8, 100(zero)
    sw s9, 104(zero)
    sw s10, 108(zero)
    sw s11, 112(zero)
    sw a1, 116(zero)
    la t1, mtime
    lw t0, 0(t1)
    sw t0, 32(zero)
    lw t0, 4(t1)
    sw t0, 36(zero)
    csrr t0, mcycle
    sw t0, 40(zero)
    csrr t0, mcycleh
    sw t0, 44(zero)
    csrr t0, minstret
    sw t0, 48(zero)
    csrr t0, minstreth
    sw t0, 52(zero)
    j _suspend
_suspend:
    j _resume_from_suspend
_resume_from_suspend:
    la t1, mtime
    lw t0, 32(zero)
    sw t0, 0(t1)
    lw t0, 36(zero)
    sw t0, 4(t1)
    lw t0, 40(zero)
    csrw mcycle, t0
    lw t0, 44(zero)
    csrw mcycleh, t0
    lw t0, 48(zero)
    csrw minstret, t0
    lw t0, 52(zero)
    csrw minstreth, t0
    la t0, handler
    csrw mtvec, t0
    lw sp, 64(zero)
    lw s0, 68(zero)
    lw s1, 72(zero)
    lw s2, 76(zero)
    lw s3, 80(zero)
    lw s4, 84(zero)
    lw s5, 88(zero)
    lw s6, 92(zero)
    lw s7, 96(zero)
    lw s8, 100(zero)
    lw s9, 104(zero)
    lw s10, 108(zero)
    lw s11, 112(zero)
    lw a1, 116(zero)
    csrw mepc, a1
    j return
