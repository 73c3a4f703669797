# Shortest time to completion, with one bit for each place.
# Place 0 belongs to startup, and places 1 to 8 to the jobs.
# Place n is at 0x1000 + 256 * n: word 0 is the pc, word k is xk, and word 32 is the remaining time.
# Address 0 holds the bits of the places in use, and address 4 the address of the current place.
# Address 8 holds mtime at the last mret, and address 12 holds mtime at the last trap.

boot:
    la x5, trap
    csrw mtvec, x5
    li x5, 1
    sw x5, 0(x0)
    li x5, 0x1000
    sw x5, 4(x0)
    la x5, startup
    csrw mepc, x5
    mret

trap:
    csrw mscratch, x1
    la x1, mtime
    lw x1, 0(x1)
    sw x1, 12(x0)
    lw x1, 4(x0)
    sw x2, 8(x1)
    sw x3, 12(x1)
    sw x4, 16(x1)
    sw x5, 20(x1)
    sw x6, 24(x1)
    sw x7, 28(x1)
    sw x8, 32(x1)
    sw x9, 36(x1)
    sw x10, 40(x1)
    sw x11, 44(x1)
    sw x12, 48(x1)
    sw x13, 52(x1)
    sw x14, 56(x1)
    sw x15, 60(x1)
    sw x16, 64(x1)
    sw x17, 68(x1)
    sw x18, 72(x1)
    sw x19, 76(x1)
    sw x20, 80(x1)
    sw x21, 84(x1)
    sw x22, 88(x1)
    sw x23, 92(x1)
    sw x24, 96(x1)
    sw x25, 100(x1)
    sw x26, 104(x1)
    sw x27, 108(x1)
    sw x28, 112(x1)
    sw x29, 116(x1)
    sw x30, 120(x1)
    sw x31, 124(x1)
    mv x8, x1
    csrr x5, mscratch
    sw x5, 4(x8)
    csrr x5, mepc
    addi x5, x5, 4 #-advance-mepc
    sw x5, 0(x8)

serve:
    # x8 is the caller's place, and x9 has the bits.
    lw x9, 0(x0)
    jal x1, account #-charge
    csrr x5, mcause
    li x6, 8
    bne x5, x6, pick
    li x5, 0x0a000000
    bne x17, x5, bad_call
    beqz x16, spawn
    li x5, 1
    beq x16, x5, finish
bad_call:
    li x5, -2
    sw x5, 40(x8)
    j pick

spawn:
    li x12, 1
search:
    jal x1, place
    and x5, x9, x14
    beqz x5, fill_in
    addi x12, x12, 1
    li x5, 9 #-limit
    beq x12, x5, table_full #-limit
    j search
table_full: #-limit
    li x5, -1 #-limit
    sw x5, 40(x8) #-limit
    j pick #-limit
fill_in:
    or x9, x9, x14
    sw x10, 0(x13)
    sw x11, 128(x13) #-estimate
    addi x5, x8, 4 #-inherit
    addi x6, x13, 4 #-inherit
    addi x7, x8, 128 #-inherit
duplicate: #-inherit
    lw x28, 0(x5) #-inherit
    sw x28, 0(x6) #-inherit
    addi x5, x5, 4 #-inherit
    addi x6, x6, 4 #-inherit
    blt x5, x7, duplicate #-inherit
    sw x0, 40(x8)
    j pick

finish:
    srli x12, x8, 8
    andi x12, x12, 15
    jal x1, place
    xor x9, x9, x14

pick:
    sw x9, 0(x0)
    beqz x9, shutdown #-shutdown
    # startup goes on for as long as it lives. #-startup-first
    andi x5, x9, 1 #-startup-first
    bnez x5, enter #-startup-first
    li x12, 8
    li x18, -1
compare:
    jal x1, place
    and x5, x9, x14
    beqz x5, skip
    lw x5, 128(x13)
    bgtu x5, x18, skip
    mv x18, x5
    mv x8, x13
skip:
    addi x12, x12, -1
    bnez x12, compare

enter:
    sw x8, 4(x0)
    lw x5, 0(x8)
    csrw mepc, x5
    lw x5, 4(x8)
    csrw mscratch, x5
    mv x1, x8
    lw x2, 8(x1)
    lw x3, 12(x1)
    lw x4, 16(x1)
    lw x5, 20(x1)
    lw x6, 24(x1)
    lw x7, 28(x1)
    lw x8, 32(x1)
    lw x9, 36(x1)
    lw x10, 40(x1)
    lw x11, 44(x1)
    lw x12, 48(x1)
    lw x13, 52(x1)
    lw x14, 56(x1)
    lw x15, 60(x1)
    lw x16, 64(x1)
    lw x17, 68(x1)
    lw x18, 72(x1)
    lw x19, 76(x1)
    lw x20, 80(x1)
    lw x21, 84(x1)
    lw x22, 88(x1)
    lw x23, 92(x1)
    lw x24, 96(x1)
    lw x25, 100(x1)
    lw x26, 104(x1)
    lw x27, 108(x1)
    lw x28, 112(x1)
    lw x29, 116(x1)
    lw x30, 120(x1)
    lw x31, 124(x1)
    la x1, mtime
    lw x1, 0(x1)
    sw x1, 8(x0)
    csrr x1, mscratch
    mret

shutdown: #-shutdown
    j shutdown #-shutdown

# For the number in x12, this gives the address of the place in x13 and its bit in x14.
place:
    addi x13, x12, 16
    slli x13, x13, 8
    li x14, 1
    sll x14, x14, x12
    ret

# The caller pays for its turn, less the kernel's 9 cycles between the readings. Its time stops at 0. #-charge
account: #-charge
    lw x5, 12(x0) #-charge
    lw x6, 8(x0) #-charge
    sub x5, x5, x6 #-charge
    addi x5, x5, -9 #-charge
    lw x6, 128(x8) #-charge
    sw x0, 128(x8) #-charge
    bleu x6, x5, accounted #-charge
    sub x6, x6, x5 #-charge
    sw x6, 128(x8) #-charge
accounted: #-charge
    ret #-charge
