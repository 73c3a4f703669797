# The process with the shortest time to completion runs.
# Eight blocks of 256 bytes lie from 0x1000 to 0x17ff. A block holds
# a flag that it is in use at 0, the remaining time at 4, the pc at 8,
# the time of its last start at 12, and x1 to x31 from 16 on.
# tp points to the current block in the kernel, and mscratch outside it.

kernel_init:
    la t0, kernel_trap
    csrw mtvec, t0
    # The first process has no time left, so no job is shorter.
    li tp, 0x1000
    li t0, 1
    sw t0, 0(tp)
    sw zero, 4(tp)
    la t0, startup
    sw t0, 8(tp)
    j launch

kernel_trap:
    csrrw tp, mscratch, tp
    sw ra, 16(tp)
    sw sp, 20(tp)
    sw gp, 24(tp)
    sw t0, 32(tp)
    sw t1, 36(tp)
    sw t2, 40(tp)
    sw s0, 44(tp)
    sw s1, 48(tp)
    sw a0, 52(tp)
    sw a1, 56(tp)
    sw a2, 60(tp)
    sw a3, 64(tp)
    sw a4, 68(tp)
    sw a5, 72(tp)
    sw a6, 76(tp)
    sw a7, 80(tp)
    sw s2, 84(tp)
    sw s3, 88(tp)
    sw s4, 92(tp)
    sw s5, 96(tp)
    sw s6, 100(tp)
    sw s7, 104(tp)
    sw s8, 108(tp)
    sw s9, 112(tp)
    sw s10, 116(tp)
    sw s11, 120(tp)
    sw t3, 124(tp)
    sw t4, 128(tp)
    sw t5, 132(tp)
    sw t6, 136(tp)
    csrr t0, mscratch
    sw t0, 28(tp)
    csrr t0, mepc
    addi t0, t0, 4 #-skip-ecall
    sw t0, 8(tp)

charge: #-charge-time
    la t0, mtime #-charge-time
    lw t1, 0(t0) #-charge-time
    lw t2, 12(tp) #-charge-time
    sub t1, t1, t2 #-charge-time
    # Loading and saving the registers took 138 of these cycles. #-charge-time
    addi t1, t1, -138 #-charge-time
    lw t2, 4(tp) #-charge-time
    sub t2, t2, t1 #-charge-time
    bgez t2, store_rest #-charge-time
    li t2, 0 #-charge-time
store_rest: #-charge-time
    sw t2, 4(tp) #-charge-time

select_call:
    csrr t0, mcause
    li t1, 8
    bne t0, t1, reschedule
    li t1, 221
    beq a7, t1, spawn
    li t1, 93 #-exit-call
    beq a7, t1, terminate #-exit-call
    j reschedule

terminate: #-exit-call
    sw zero, 0(tp) #-exit-call
    j reschedule #-exit-call

spawn:
    # a0 and a1 still hold the entry and the estimate.
    jal ra, free_block
    bnez a2, fill_block #-table-full
    li t0, -1 #-table-full
    sw t0, 52(tp) #-table-full
    j reschedule #-table-full
fill_block: #-table-full
    jal ra, inherit #-inherit-registers
    li t0, 1
    sw t0, 0(a2)
    sw a1, 4(a2) #-store-estimate
    sw a0, 8(a2)

reschedule:
    jal ra, shortest
    beqz a2, shutdown #-shutdown
    mv tp, a2

launch:
    csrw mscratch, tp
    lw t0, 8(tp)
    csrw mepc, t0
    la t0, mtime
    lw t0, 0(t0)
    sw t0, 12(tp)
    lw ra, 16(tp)
    lw sp, 20(tp)
    lw gp, 24(tp)
    lw t0, 32(tp)
    lw t1, 36(tp)
    lw t2, 40(tp)
    lw s0, 44(tp)
    lw s1, 48(tp)
    lw a0, 52(tp)
    lw a1, 56(tp)
    lw a2, 60(tp)
    lw a3, 64(tp)
    lw a4, 68(tp)
    lw a5, 72(tp)
    lw a6, 76(tp)
    lw a7, 80(tp)
    lw s2, 84(tp)
    lw s3, 88(tp)
    lw s4, 92(tp)
    lw s5, 96(tp)
    lw s6, 100(tp)
    lw s7, 104(tp)
    lw s8, 108(tp)
    lw s9, 112(tp)
    lw s10, 116(tp)
    lw s11, 120(tp)
    lw t3, 124(tp)
    lw t4, 128(tp)
    lw t5, 132(tp)
    lw t6, 136(tp)
    lw tp, 28(tp)
    mret

shutdown: #-shutdown
    j shutdown #-shutdown

# This gives an unused block in a2, or 0 if there is none.
free_block:
    li a2, 0x1000
    li t1, 0x1800
free_test:
    lw t0, 0(a2)
    beqz t0, free_return
    addi a2, a2, 256
    bltu a2, t1, free_test
    li a2, 0
free_return:
    ret

inherit: #-inherit-registers
    li t0, 16 #-inherit-registers
    li t3, 140 #-inherit-registers
inherit_word: #-inherit-registers
    add t1, tp, t0 #-inherit-registers
    lw t2, 0(t1) #-inherit-registers
    add t1, a2, t0 #-inherit-registers
    sw t2, 0(t1) #-inherit-registers
    addi t0, t0, 4 #-inherit-registers
    blt t0, t3, inherit_word #-inherit-registers
    ret #-inherit-registers

# This gives the used block with the least time in a2, or 0 if all are
# unused. Of two equal blocks, the lower one wins.
shortest:
    li a2, 0
    li t0, 0x1000
    li t1, 0x1800
shortest_test:
    lw t2, 0(t0)
    beqz t2, shortest_step
    lw t2, 4(t0)
    beqz a2, shortest_take
    bgeu t2, t3, shortest_step
shortest_take:
    mv a2, t0
    mv t3, t2
shortest_step:
    addi t0, t0, 256
    bltu t0, t1, shortest_test
    ret
