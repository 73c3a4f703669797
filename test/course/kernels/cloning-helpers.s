# Helpers store and load a block by id, and mtime starts at 0 in each turn.
    li t0, 1
    sw t0, 16(zero)
    sw t0, 20(zero)
    la t0, mtime
    li t1, 365
    sw t1, 8(t0)
    li t1, 50
    sw t1, 0(t0)
    la t0, handler
    csrw mtvec, t0
    la t0, selfcloning
    csrw mepc, t0
    li t0, 0x80
    csrw mie, t0
    mret
handler:
    sw ra, 0(zero)
    sw t0, 4(zero)
    csrr t0, mcause
    andi t0, t0, 0xf
    addi t0, t0, -7
    beqz t0, timer
    csrr ra, mepc
    addi ra, ra, 4
    csrw mepc, ra
    addi t0, t0, -1
    bnez t0, finish
    addi t0, a7, -172
    beqz t0, getpid
    addi t0, a7, -220
    bnez t0, finish
    lw t0, 20(zero)
    addi a0, t0, -8
    beqz a0, full
    addi t0, t0, 1
    sw t0, 20(zero)
    li a0, 0
    jal ra, store_block
    lw a0, 20(zero)
    j finish
full:
    li a0, -1
    j finish
getpid:
    lw a0, 16(zero)
    j finish
timer:
    lw t0, 16(zero)
    jal ra, store_block
    lw t0, 16(zero)
    lw t1, 20(zero)
    addi t0, t0, 1
    ble t0, t1, found
    li t0, 1
found:
    sw t0, 16(zero)
    la t1, mtime
    sw zero, 0(t1)
    li t1, 0x80
    csrc mip, t1
    jal ra, load_block
finish:
    lw ra, 0(zero)
    lw t0, 4(zero)
    mret
store_block:
    slli t0, t0, 7
    sw sp, 8(t0)
    sw gp, 12(t0)
    sw tp, 16(t0)
    sw t1, 24(t0)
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
    sw t1, 8(zero)
    lw t1, 0(zero)
    sw t1, 4(t0)
    lw t1, 4(zero)
    sw t1, 20(t0)
    csrr t1, mepc
    sw t1, 0(t0)
    lw t1, 8(zero)
    ret
load_block:
    slli t0, t0, 7
    lw t1, 0(t0)
    csrw mepc, t1
    lw t1, 4(t0)
    sw t1, 0(zero)
    lw t1, 20(t0)
    sw t1, 4(zero)
    lw sp, 8(t0)
    lw gp, 12(t0)
    lw tp, 16(t0)
    lw t1, 24(t0)
    lw t2, 28(t0)
    lw s0, 32(t0)
    lw s1, 36(t0)
    lw a0, 40(t0)
    lw a1, 44(t0)
    lw a2, 48(t0)
    lw a3, 52(t0)
    lw a4, 56(t0)
    lw a5, 60(t0)
    lw a6, 64(t0)
    lw a7, 68(t0)
    lw s2, 72(t0)
    lw s3, 76(t0)
    lw s4, 80(t0)
    lw s5, 84(t0)
    lw s6, 88(t0)
    lw s7, 92(t0)
    lw s8, 96(t0)
    lw s9, 100(t0)
    lw s10, 104(t0)
    lw s11, 108(t0)
    lw t3, 112(t0)
    lw t4, 116(t0)
    lw t5, 120(t0)
    lw t6, 124(t0)
    ret
