# Scheduling by shortest time to completion.
# There are eight blocks of 144 bytes, from 0x100 up to 0x580.
# A block has the pc at offset 0, and the registers from 4 to 124.
# Offset 128 is 1 while the process lives, and offset 132 is its remaining time.
# Offset 136 is the value of mcycle when it was last resumed.
# tp points at the current block in the kernel, and mscratch does so in user mode.

boot:
    la t0, handler
    csrw mtvec, t0
    # startup has no time left and the first block, so it wins until it ends.
    li tp, 0x100
    la t0, startup
    sw t0, 0(tp)
    li t0, 1
    sw t0, 128(tp)
    sw zero, 132(tp)
    j run

handler:
    csrrw tp, mscratch, tp
    sw t0, 20(tp)
    # The clock is read before the other registers are saved.
    csrr t0, mcycle
    sw ra, 4(tp)
    sw sp, 8(tp)
    sw gp, 12(tp)
    sw t1, 24(tp)
    sw t2, 28(tp)
    sw s0, 32(tp)
    sw s1, 36(tp)
    sw a0, 40(tp)
    sw a1, 44(tp)
    sw a2, 48(tp)
    sw a3, 52(tp)
    sw a4, 56(tp)
    sw a5, 60(tp)
    sw a6, 64(tp)
    sw a7, 68(tp)
    sw s2, 72(tp)
    sw s3, 76(tp)
    sw s4, 80(tp)
    sw s5, 84(tp)
    sw s6, 88(tp)
    sw s7, 92(tp)
    sw s8, 96(tp)
    sw s9, 100(tp)
    sw s10, 104(tp)
    sw s11, 108(tp)
    sw t3, 112(tp)
    sw t4, 116(tp)
    sw t5, 120(tp)
    sw t6, 124(tp)
    csrr t1, mscratch
    sw t1, 16(tp)
    csrr t1, mepc
    addi t1, t1, 4 #-advance-mepc
    sw t1, 0(tp)

charge: #-charge
    # 11 of the cycles between the two readings are the kernel's. #-charge
    lw t1, 136(tp) #-charge
    sub t0, t0, t1 #-charge
    addi t0, t0, -11 #-charge
    lw t1, 132(tp) #-charge
    bgeu t1, t0, subtract #-charge
    mv t0, t1 #-charge
subtract: #-charge
    sub t1, t1, t0 #-charge
    sw t1, 132(tp) #-charge

dispatch:
    csrr t0, mcause
    li t1, 8
    bne t0, t1, schedule
    li t1, 221
    beq a7, t1, sys_create
    li t1, 93 #-exit
    beq a7, t1, sys_exit #-exit
    j schedule

sys_exit: #-exit
    sw zero, 128(tp) #-exit
    j schedule #-exit

sys_create:
    mv s0, a0
    jal ra, find_free
    bnez a0, have_block #-refuse
    li t0, -1 #-refuse
    sw t0, 40(tp) #-refuse
    j schedule #-refuse
have_block: #-refuse
    jal ra, inherit #-inherit
    sw s0, 0(a0)
    sw a1, 132(a0) #-estimate
    li t0, 1
    sw t0, 128(a0)

schedule:
    # t2 is the best block so far, and t3 is its time.
    li t0, 0x100
    li t1, 0x580
    li t2, 0
look:
    lw t4, 128(t0)
    beqz t4, look_on
    lw t4, 132(t0)
    beqz t2, better
    bgeu t4, t3, look_on
better:
    mv t2, t0
    mv t3, t4
look_on:
    addi t0, t0, 144
    bltu t0, t1, look
    beqz t2, shutdown #-shutdown
    mv tp, t2

run:
    csrw mscratch, tp
    lw t0, 0(tp)
    csrw mepc, t0
    lw ra, 4(tp)
    lw sp, 8(tp)
    lw gp, 12(tp)
    lw t1, 24(tp)
    lw t2, 28(tp)
    lw s0, 32(tp)
    lw s1, 36(tp)
    lw a0, 40(tp)
    lw a1, 44(tp)
    lw a2, 48(tp)
    lw a3, 52(tp)
    lw a4, 56(tp)
    lw a5, 60(tp)
    lw a6, 64(tp)
    lw a7, 68(tp)
    lw s2, 72(tp)
    lw s3, 76(tp)
    lw s4, 80(tp)
    lw s5, 84(tp)
    lw s6, 88(tp)
    lw s7, 92(tp)
    lw s8, 96(tp)
    lw s9, 100(tp)
    lw s10, 104(tp)
    lw s11, 108(tp)
    lw t3, 112(tp)
    lw t4, 116(tp)
    lw t5, 120(tp)
    lw t6, 124(tp)
    csrr t0, mcycle
    sw t0, 136(tp)
    lw t0, 20(tp)
    lw tp, 16(tp)
    mret

# This gives the address of a free block in a0, or 0 if there is none.
find_free:
    li a0, 0x100
    li t1, 0x580
try_block:
    lw t0, 128(a0)
    beqz t0, found
    addi a0, a0, 144
    bltu a0, t1, try_block
    li a0, 0
found:
    ret

# This copies the caller's registers to the block at a0. #-inherit
inherit: #-inherit
    li t0, 124 #-inherit
inherit_next: #-inherit
    add t1, tp, t0 #-inherit
    lw t2, 0(t1) #-inherit
    add t1, a0, t0 #-inherit
    sw t2, 0(t1) #-inherit
    addi t0, t0, -4 #-inherit
    bnez t0, inherit_next #-inherit
    ret #-inherit

shutdown: #-shutdown
    j shutdown #-shutdown
