# Suspend and resume, for the 2026 edition. Call 11 prints a0,
# and call 142 suspends the machine.
# At the label _suspend the machine resets: registers and CSRs
# are lost, and only data memory is kept.
# Data memory: word 0 is the program's pc, and word n its
# register xn.

boot:
    la t0, counter
    sw t0, 0(zero)
    j wake_up

handler:
    sw ra, 4(zero)
    sw sp, 8(zero)
    sw gp, 12(zero)
    sw tp, 16(zero)
    sw t0, 20(zero)
    sw t1, 24(zero)
    sw t2, 28(zero)
    sw s0, 32(zero)
    sw s1, 36(zero)
    sw a0, 40(zero)
    sw a1, 44(zero)
    sw a2, 48(zero)
    sw a3, 52(zero)
    sw a4, 56(zero)
    sw a5, 60(zero)
    sw a6, 64(zero)
    sw a7, 68(zero)
    sw s2, 72(zero)
    sw s3, 76(zero)
    sw s4, 80(zero)
    sw s5, 84(zero)
    sw s6, 88(zero)
    sw s7, 92(zero)
    sw s8, 96(zero)
    sw s9, 100(zero)
    sw s10, 104(zero)
    sw s11, 108(zero)
    sw t3, 112(zero)
    sw t4, 116(zero)
    sw t5, 120(zero)
    sw t6, 124(zero)
    csrr t0, mepc
    addi t0, t0, 4
    sw t0, 0(zero)
    li t0, 11
    beq a7, t0, print
    li t0, 142
    bne a7, t0, resume

_suspend:
    # the machine waits here, and goes on as after a reset
    nop

wake_up:
    la t0, handler              # mtvec is 0 again
    csrw mtvec, t0
    j resume

print:
    la t0, terminal_ready
    lw t0, 0(t0)
    andi t0, t0, 1
    beqz t0, print
    la t0, terminal_data
    sb a0, 0(t0)

resume:
    lw t0, 0(zero)
    csrw mepc, t0
    lw ra, 4(zero)
    lw sp, 8(zero)
    lw gp, 12(zero)
    lw tp, 16(zero)
    lw t0, 20(zero)
    lw t1, 24(zero)
    lw t2, 28(zero)
    lw s0, 32(zero)
    lw s1, 36(zero)
    lw a0, 40(zero)
    lw a1, 44(zero)
    lw a2, 48(zero)
    lw a3, 52(zero)
    lw a4, 56(zero)
    lw a5, 60(zero)
    lw a6, 64(zero)
    lw a7, 68(zero)
    lw s2, 72(zero)
    lw s3, 76(zero)
    lw s4, 80(zero)
    lw s5, 84(zero)
    lw s6, 88(zero)
    lw s7, 92(zero)
    lw s8, 96(zero)
    lw s9, 100(zero)
    lw s10, 104(zero)
    lw s11, 108(zero)
    lw t3, 112(zero)
    lw t4, 116(zero)
    lw t5, 120(zero)
    lw t6, 124(zero)
    mret
