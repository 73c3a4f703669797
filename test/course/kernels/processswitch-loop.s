# Registers go to a frame at 0, which a loop swaps with the waiting process.
    la t0, factorial
    sw t0, 128(zero)
    jal ra, arm
    la t0, handler
    csrw mtvec, t0
    la t0, fibonacci
    csrw mepc, t0
    li t0, 0x80
    csrw mie, t0
    mret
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
    csrr t0, mcause
    li t1, 0x80000007
    bne t0, t1, exception
    csrr t0, mepc
    sw t0, 0(zero)
    li t0, 0
    li t3, 128
swap:
    lw t1, 0(t0)
    lw t2, 128(t0)
    sw t2, 0(t0)
    sw t1, 128(t0)
    addi t0, t0, 4
    blt t0, t3, swap
    lw t0, 0(zero)
    csrw mepc, t0
    jal ra, arm
resume:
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
exception:
    csrr t0, mepc
    addi t0, t0, 4
    csrw mepc, t0
    j resume
arm:
    la t0, mtime
    lw t1, 0(t0)
    addi t1, t1, 360
    li t2, -1
    sw t2, 8(t0)
    sw zero, 12(t0)
    sw t1, 8(t0)
    li t0, 0x80
    csrc mip, t0
    ret
