# Up to eight processes take turns of 300 cycles.
# A trap puts the pc at address 0 and the registers after it. This frame
# is copied to the block of the process only when its turn is over.
# The block of the process with the id n starts at 256 * n.
# Address 128 holds the running id, and address 132 the highest id.

boot:
    li t0, 1
    sw t0, 128(x0)
    sw t0, 132(x0)
    la t0, selfcloning
    sw t0, 0(x0)
    la t0, exception_handler
    csrw mtvec, t0
    li t0, 128 #-enable-timer
    csrs mie, t0 #-enable-timer
    jal ra, start_slice
    j back_to_user

exception_handler:
    sw ra, 4(x0)
    sw sp, 8(x0)
    sw gp, 12(x0)
    sw tp, 16(x0)
    sw t0, 20(x0)
    sw t1, 24(x0)
    sw t2, 28(x0)
    sw s0, 32(x0)
    sw s1, 36(x0)
    sw a0, 40(x0)
    sw a1, 44(x0)
    sw a2, 48(x0)
    sw a3, 52(x0)
    sw a4, 56(x0)
    sw a5, 60(x0)
    sw a6, 64(x0)
    sw a7, 68(x0)
    sw s2, 72(x0)
    sw s3, 76(x0)
    sw s4, 80(x0)
    sw s5, 84(x0)
    sw s6, 88(x0)
    sw s7, 92(x0)
    sw s8, 96(x0)
    sw s9, 100(x0)
    sw s10, 104(x0)
    sw s11, 108(x0)
    sw t3, 112(x0)
    sw t4, 116(x0)
    sw t5, 120(x0)
    sw t6, 124(x0)
    csrr s2, mepc
    sw s2, 0(x0)

find_cause:
    lw s0, 128(x0)              # s0 is the running id from here on.
    lw s1, 132(x0)              # s1 is the highest id.
    csrr t0, mcause
    bltz t0, timer_tick         # The timer is the only interrupt.
    addi s2, s2, 4 #-advance-pc
    sw s2, 0(x0) #-advance-pc
    li t1, 8
    bne t0, t1, back_to_user
    li t1, 220
    beq a7, t1, do_clone
    li t1, 172 #-getpid
    beq a7, t1, do_getpid #-getpid
    j back_to_user

do_getpid: #-getpid
    sw s0, 40(x0) #-getpid
    j back_to_user #-getpid

do_clone:
    li t0, 8 #-limit
    bge s1, t0, clone_refused #-limit
    addi s1, s1, 1
    sw s1, 132(x0)
    slli s3, s1, 8              # s3 is the block of the child.
    mv a0, s3
    mv a1, x0
    jal ra, copy_frame
    sw x0, 40(s3) #-child-result
    sw s1, 40(x0) #-parent-result
    jal ra, start_slice         # Copying has used up the parent's turn.
    j back_to_user

clone_refused: #-limit
    li t0, -1 #-limit
    sw t0, 40(x0) #-limit
    j back_to_user #-limit

timer_tick:
    slli a0, s0, 8
    mv a1, x0
    jal ra, copy_frame
    addi s0, s0, 1
    ble s0, s1, id_found #-wrap-round
    li s0, 1 #-wrap-round
id_found: #-wrap-round
    sw s0, 128(x0)
    mv a0, x0
    slli a1, s0, 8
    jal ra, copy_frame
    jal ra, start_slice

back_to_user:
    lw t0, 0(x0)
    csrw mepc, t0
    lw ra, 4(x0)
    lw sp, 8(x0)
    lw gp, 12(x0)
    lw tp, 16(x0)
    lw t0, 20(x0)
    lw t1, 24(x0)
    lw t2, 28(x0)
    lw s0, 32(x0)
    lw s1, 36(x0)
    lw a0, 40(x0)
    lw a1, 44(x0)
    lw a2, 48(x0)
    lw a3, 52(x0)
    lw a4, 56(x0)
    lw a5, 60(x0)
    lw a6, 64(x0)
    lw a7, 68(x0)
    lw s2, 72(x0)
    lw s3, 76(x0)
    lw s4, 80(x0)
    lw s5, 84(x0)
    lw s6, 88(x0)
    lw s7, 92(x0)
    lw s8, 96(x0)
    lw s9, 100(x0)
    lw s10, 104(x0)
    lw s11, 108(x0)
    lw t3, 112(x0)
    lw t4, 116(x0)
    lw t5, 120(x0)
    lw t6, 124(x0)
    mret

# This copies 32 words from a1 to a0, two in each round.
copy_frame:
    addi t2, a1, 128
copy_pair:
    lw t0, 0(a1)
    lw t1, 4(a1)
    sw t0, 0(a0)
    sw t1, 4(a0)
    addi a0, a0, 8
    addi a1, a1, 8
    bne a1, t2, copy_pair
    ret

# The clock restarts at 0 for each turn. The way back takes 73 cycles.
start_slice:
    la t0, mtimecmp
    li t1, 373
    sw t1, 0(t0)
    sw x0, 4(t0)
    la t0, mtime
    sw x0, 0(t0)
    sw x0, 4(t0)
    li t1, 128
    csrc mip, t1
    ret
