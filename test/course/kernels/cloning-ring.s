# Blocks form a linked ring and hold their ids. System calls borrow two registers.
    li t0, 0x100
    sw t0, 8(zero)
    sw t0, 132(t0)
    li t1, 1
    sw t1, 128(t0)
    sw t1, 12(zero)
    la t0, mtime
    lw t1, 0(t0)
    addi t1, t1, 310
    la t0, mtimecmp
    sw t1, 0(t0)
    csrw mip, zero
    la t0, handler
    csrw mtvec, t0
    la t0, selfcloning
    csrw mepc, t0
    li t0, 0x80
    csrw mie, t0
    mret
handler:
    sw t0, 0(zero)
    sw t1, 4(zero)
    csrr t0, mcause
    li t1, 0x80000007
    beq t0, t1, timer
    csrr t1, mepc
    addi t1, t1, 4
    csrw mepc, t1
    li t1, 8
    bne t0, t1, out
    li t1, 220
    beq a7, t1, clone
    li t1, 172
    bne a7, t1, out
    lw t0, 8(zero)
    lw a0, 128(t0)
out:
    lw t0, 0(zero)
    lw t1, 4(zero)
    mret
clone:
    lw t1, 12(zero)
    li a0, -1
    slti t0, t1, 8
    beqz t0, out
    addi t1, t1, 1
    sw t1, 12(zero)
    slli t0, t1, 8
    sw t1, 128(t0)
    lw a0, 8(zero)
    lw t1, 132(a0)
    sw t1, 132(t0)
    sw t0, 132(a0)
    li a0, 0
    j save
timer:
    lw t0, 8(zero)
save:
    sw ra, 4(t0)
    sw sp, 8(t0)
    sw gp, 12(t0)
    sw tp, 16(t0)
    sw t2, 28(t0)
    sw s0, 32(t0)
    sw s1, 36(t0)
    sw a0, 40(t0)
    sw a1, 44(t0)
    sw a2, 48(t0)
    sw a3, 52(t0)
    sw a4, 56(t0)
    sw a5, 60(t0)
    sw a6, 64(t0)
    sw a7, 68(t0)
    sw s2, 72(t0)
    sw s3, 76(t0)
    sw s4, 80(t0)
    sw s5, 84(t0)
    sw s6, 88(t0)
    sw s7, 92(t0)
    sw s8, 96(t0)
    sw s9, 100(t0)
    sw s10, 104(t0)
    sw s11, 108(t0)
    sw t3, 112(t0)
    sw t4, 116(t0)
    sw t5, 120(t0)
    sw t6, 124(t0)
    lw t1, 0(zero)
    sw t1, 20(t0)
    lw t1, 4(zero)
    sw t1, 24(t0)
    csrr t1, mepc
    sw t1, 0(t0)
    csrr t1, mcause
    bltz t1, next
    lw a0, 128(t0)
    j out
next:
    lw t6, 132(t0)
    sw t6, 8(zero)
    lw t0, 0(t6)
    csrw mepc, t0
    la t0, mtime
    lw t1, 0(t0)
    addi t1, t1, 370
    la t0, mtimecmp
    sw t1, 0(t0)
    csrw mip, zero
    lw ra, 4(t6)
    lw sp, 8(t6)
    lw gp, 12(t6)
    lw tp, 16(t6)
    lw t0, 20(t6)
    lw t1, 24(t6)
    lw t2, 28(t6)
    lw s0, 32(t6)
    lw s1, 36(t6)
    lw a0, 40(t6)
    lw a1, 44(t6)
    lw a2, 48(t6)
    lw a3, 52(t6)
    lw a4, 56(t6)
    lw a5, 60(t6)
    lw a6, 64(t6)
    lw a7, 68(t6)
    lw s2, 72(t6)
    lw s3, 76(t6)
    lw s4, 80(t6)
    lw s5, 84(t6)
    lw s6, 88(t6)
    lw s7, 92(t6)
    lw s8, 96(t6)
    lw s9, 100(t6)
    lw s10, 104(t6)
    lw s11, 108(t6)
    lw t3, 112(t6)
    lw t4, 116(t6)
    lw t5, 120(t6)
    lw t6, 124(t6)
    mret
