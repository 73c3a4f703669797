# Blocks of 256 bytes from 0x100: the pc, the registers, the remaining time at 128 and whether it lives at 132.

    la t0, handler
    csrw mtvec, t0
    li t6, 0x100
    la t0, startup
    sw t0, 0(t6)
    li t0, 1
    sw t0, 132(t6)
    j resume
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
    addi t0, t0, 4
    sw t0, 0(t6)
    la t0, mtime
    lw t0, 0(t0)
    lw t1, 0(zero)
    sub t0, t0, t1
    lw t1, 128(t6)
    sub t1, t1, t0
    sw t1, 128(t6)
    li t5, 0xa00
    li t1, 93
    beq a7, t1, exit
    li t0, 0x200
find:
    lw t1, 132(t0)
    beqz t1, create
    addi t0, t0, 256
    bne t0, t5, find
    li t0, -1
    sw t0, 40(t6)
    j choose
create:
    li t1, 4
    li t4, 128
copy:
    add t2, t6, t1
    lw t3, 0(t2)
    add t2, t0, t1
    sw t3, 0(t2)
    addi t1, t1, 4
    bne t1, t4, copy
    sw a0, 0(t0)
    sw a1, 128(t0)
    sw t4, 132(t0)
    j choose
exit:
    sw zero, 132(t6)
choose:
    li t6, 0
    li t0, 0x100
look:
    lw t1, 132(t0)
    beqz t1, skip
    lw t1, 128(t0)
    beqz t6, take
    bge t1, t2, skip
take:
    mv t6, t0
    mv t2, t1
skip:
    addi t0, t0, 256
    bne t0, t5, look
    beqz t6, shutdown
resume:
    csrw mscratch, t6
    lw t0, 0(t6)
    csrw mepc, t0
    la t0, mtime
    lw t0, 0(t0)
    sw t0, 0(zero)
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
shutdown:
    j shutdown
