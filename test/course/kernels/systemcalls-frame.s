# Every register goes to a frame that mscratch points at; the helper links through t2.
    la t0, handler
    csrw mtvec, t0
    la t0, user_systemcalls
    csrw mepc, t0
    li t0, 0x80
    csrw mscratch, t0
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
    csrr s0, mcause
    csrr s1, mepc
    addi s1, s1, 4
    csrw mepc, s1
    li s2, 8
    bne s0, s2, restore
    li s2, 4
    beq a7, s2, text
    li s2, 11
    bne a7, s2, restore
    mv s3, a0
    jal t2, show
    j restore
text:
    lbu s3, 0(a0)
    beqz s3, restore
    jal t2, show
    addi a0, a0, 1
    j text
show:
    la s4, display_ready
    la s5, display_data
wait:
    lw s6, 0(s4)
    andi s6, s6, 1
    beqz s6, wait
    sb s3, 0(s5)
    jr t2
restore:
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
    csrrw t6, mscratch, t6
    mret
