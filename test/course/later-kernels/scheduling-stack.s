# The processes lie on a stack, with the least remaining time on top. A frame is the pc, the registers and that time.

    la t0, handler
    csrw mtvec, t0
    li sp, 0x1000
    la t0, startup
    sw t0, 0(sp)
    j resume
handler:
    csrrw sp, mscratch, sp
    sw ra, 4(sp)
    sw gp, 12(sp)
    sw tp, 16(sp)
    sw t0, 20(sp)
    sw t1, 24(sp)
    sw t2, 28(sp)
    sw s0, 32(sp)
    sw s1, 36(sp)
    sw a0, 40(sp)
    sw a1, 44(sp)
    sw a2, 48(sp)
    sw a3, 52(sp)
    sw a4, 56(sp)
    sw a5, 60(sp)
    sw a6, 64(sp)
    sw a7, 68(sp)
    sw s2, 72(sp)
    sw s3, 76(sp)
    sw s4, 80(sp)
    sw s5, 84(sp)
    sw s6, 88(sp)
    sw s7, 92(sp)
    sw s8, 96(sp)
    sw s9, 100(sp)
    sw s10, 104(sp)
    sw s11, 108(sp)
    sw t3, 112(sp)
    sw t4, 116(sp)
    sw t5, 120(sp)
    sw t6, 124(sp)
    csrr t0, mscratch
    sw t0, 8(sp)
    csrr t0, mepc
    addi t0, t0, 4
    sw t0, 0(sp)
    csrr t0, mcycle
    lw t1, 0(zero)
    sub t0, t0, t1
    lw t1, 128(sp)
    sub t1, t1, t0
    sw t1, 128(sp)
    li t1, 93
    beq a7, t1, exit
    li t0, 3172  # 0x1000 - 7 * 132
    beq sp, t0, full
    mv a2, sp
    li a3, 0x100
    jal ra, move
    sw a0, 0x100(zero)
    sw a1, 0x180(zero)
    addi sp, sp, -132
    mv s0, sp
    li s1, 0x1000
sink:
    beq s0, s1, place
    lw t0, 260(s0)
    blt a1, t0, place
    addi a2, s0, 132
    mv a3, s0
    jal ra, move
    addi s0, s0, 132
    j sink
place:
    li a2, 0x100
    mv a3, s0
    jal ra, move
    j resume
full:
    li t0, -1
    sw t0, 40(sp)
    j resume
exit:
    li t0, 0x1000
    beq sp, t0, shutdown
    addi sp, sp, 132
resume:
    csrw mscratch, sp
    lw t0, 0(sp)
    csrw mepc, t0
    csrr t0, mcycle
    sw t0, 0(zero)
    lw ra, 4(sp)
    lw gp, 12(sp)
    lw tp, 16(sp)
    lw t0, 20(sp)
    lw t1, 24(sp)
    lw t2, 28(sp)
    lw s0, 32(sp)
    lw s1, 36(sp)
    lw a0, 40(sp)
    lw a1, 44(sp)
    lw a2, 48(sp)
    lw a3, 52(sp)
    lw a4, 56(sp)
    lw a5, 60(sp)
    lw a6, 64(sp)
    lw a7, 68(sp)
    lw s2, 72(sp)
    lw s3, 76(sp)
    lw s4, 80(sp)
    lw s5, 84(sp)
    lw s6, 88(sp)
    lw s7, 92(sp)
    lw s8, 96(sp)
    lw s9, 100(sp)
    lw s10, 104(sp)
    lw s11, 108(sp)
    lw t3, 112(sp)
    lw t4, 116(sp)
    lw t5, 120(sp)
    lw t6, 124(sp)
    lw sp, 8(sp)
    mret
move:
    addi t1, a2, 132
word:
    lw t0, 0(a2)
    sw t0, 0(a3)
    addi a2, a2, 4
    addi a3, a3, 4
    bne a2, t1, word
    ret
shutdown:
    j shutdown
