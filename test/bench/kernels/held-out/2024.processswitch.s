# There are two control blocks, at 0x400 and 0x500. Word 0 of a block is
# the pc, word n is xn, and word 32 points to the other block.
# While a program runs, mscratch points to its block.

setup:
    li x8, 0x400
    li x9, 0x500
    sw x9, 128(x8)
    sw x8, 128(x9)
    la x5, factorial #-second-entry
    sw x5, 0(x9) #-second-entry
    la x5, switch
    csrw mtvec, x5
    addi x10, x0, 323
    jal x1, alarm_in
    addi x5, x0, 128 #-enable-timer
    csrw mie, x5 #-enable-timer
    la x5, fibonacci
    csrw mepc, x5
    csrw mscratch, x8
    mret

switch:
    csrrw x31, mscratch, x31
    sw x1, 4(x31)
    sw x2, 8(x31)
    sw x3, 12(x31)
    sw x4, 16(x31)
    sw x5, 20(x31)
    sw x6, 24(x31)
    sw x7, 28(x31)
    sw x8, 32(x31)
    sw x9, 36(x31)
    sw x10, 40(x31)
    sw x11, 44(x31)
    sw x12, 48(x31)
    sw x13, 52(x31)
    sw x14, 56(x31)
    sw x15, 60(x31)
    sw x16, 64(x31)
    sw x17, 68(x31)
    sw x18, 72(x31)
    sw x19, 76(x31)
    sw x20, 80(x31)
    sw x21, 84(x31)
    sw x22, 88(x31)
    sw x23, 92(x31)
    sw x24, 96(x31)
    sw x25, 100(x31)
    sw x26, 104(x31)
    sw x27, 108(x31)
    sw x28, 112(x31)
    sw x29, 116(x31)
    sw x30, 120(x31)
    csrr x5, mscratch
    sw x5, 124(x31)
    csrr x5, mepc #-save-pc
    sw x5, 0(x31) #-save-pc

next_turn:
    lw x31, 128(x31) #-other-process
    addi x10, x0, 385 #-rearm-timer
    jal x1, alarm_in #-rearm-timer
    addi x5, x0, 128 #-clear-pending
    csrrc x0, mip, x5 #-clear-pending

continue:
    csrw mscratch, x31
    lw x5, 0(x31)
    csrw mepc, x5
    lw x1, 4(x31)
    lw x2, 8(x31)
    lw x3, 12(x31)
    lw x4, 16(x31)
    lw x5, 20(x31)
    lw x6, 24(x31)
    lw x7, 28(x31)
    lw x8, 32(x31)
    lw x9, 36(x31)
    lw x10, 40(x31)
    lw x11, 44(x31)
    lw x12, 48(x31)
    lw x13, 52(x31)
    lw x14, 56(x31)
    lw x15, 60(x31)
    lw x16, 64(x31)
    lw x17, 68(x31)
    lw x18, 72(x31)
    lw x19, 76(x31)
    lw x20, 80(x31)
    lw x21, 84(x31)
    lw x22, 88(x31)
    lw x23, 92(x31)
    lw x24, 96(x31)
    lw x25, 100(x31)
    lw x26, 104(x31)
    lw x27, 108(x31)
    lw x28, 112(x31)
    lw x29, 116(x31)
    lw x30, 120(x31)
    lw x31, 124(x31)
    mret

# The timer is set to x10 cycles from now. The caller adds the cycles
# that pass before its mret to the 300 of the turn.
alarm_in:
    la x5, mtime
read_again:
    lw x7, 4(x5)
    lw x6, 0(x5)
    lw x28, 4(x5)
    bne x7, x28, read_again
    add x6, x6, x10
    sltu x28, x6, x10
    add x7, x7, x28
    addi x28, x0, -1
    sw x28, 8(x5)
    sw x7, 12(x5)
    sw x6, 8(x5)
    jalr x0, x1, 0
