# mscratch points at the running block, every trap saves it whole, and clone copies it in a loop.
    li t0, 0x100
    csrw mscratch, t0
    li t0, 0x180
    sw t0, 0(zero)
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
    csrrw t6, mscratch, t6
    sw ra, 4(t6)
    sw sp, 8(t6)
    sw gp, 12(t6)
    sw tp, 16(t6)
    sw t0, 20(t6)
    sw t1, 24(t6)
    sw t2, 28(t6)
    sw s0, 32(t6)
    sw s1, 36(t6)
    sw a0, 40(t6)
    sw a1, 44(t6)
    sw a2, 48(t6)
    sw a3, 52(t6)
    sw a4, 56(t6)
    sw a5, 60(t6)
    sw a6, 64(t6)
    sw a7, 68(t6)
    sw s2, 72(t6)
    sw s3, 76(t6)
    sw s4, 80(t6)
    sw s5, 84(t6)
    sw s6, 88(t6)
    sw s7, 92(t6)
    sw s8, 96(t6)
    sw s9, 100(t6)
    sw s10, 104(t6)
    sw s11, 108(t6)
    sw t3, 112(t6)
    sw t4, 116(t6)
    sw t5, 120(t6)
    csrr t0, mscratch
    sw t0, 124(t6)
    csrr t0, mepc
    sw t0, 0(t6)
    csrr t1, mcause
    blt t1, zero, timer
    addi t0, t0, 4
    sw t0, 0(t6)
    li t0, 8
    bne t1, t0, resume
    li t0, 172
    beq a7, t0, getpid
    li t0, 220
    bne a7, t0, resume
    lw t0, 0(zero)
    li t1, 0x500
    li t2, -1
    beq t0, t1, answer
    mv t1, t6
    addi t3, t6, 128
    mv t4, t0
copy:
    lw t2, 0(t1)
    sw t2, 0(t4)
    lw t2, 4(t1)
    sw t2, 4(t4)
    addi t1, t1, 8
    addi t4, t4, 8
    bne t1, t3, copy
    sw t4, 0(zero)
    sw zero, 40(t0)
    srli t2, t0, 7
    addi t2, t2, -1
    j answer
getpid:
    srli t2, t6, 7
    addi t2, t2, -1
answer:
    sw t2, 40(t6)
    j resume
timer:
    addi t6, t6, 128
    lw t0, 0(zero)
    bltu t6, t0, chosen
    li t6, 0x100
chosen:
    la t0, mtime
    lw t1, 0(t0)
    addi t1, t1, 372
    la t0, mtimecmp
    sw t1, 0(t0)
    csrw mip, zero
resume:
    csrw mscratch, t6
    lw t0, 0(t6)
    csrw mepc, t0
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
