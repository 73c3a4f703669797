# Task 4: up to eight processes in turns of 300 cycles.
#   a7 = 220  clone: a0 is the child's id in the parent and 0 in
#             the child, or -1 if there are eight already
#   a7 = 172  getpid: a0 is the caller's id
# The timer runs on during a call, so nobody gains time by one.
# Data memory: 0x0-0xb has the registers that the handler uses,
# 0x10 the running process's id, and 0x14 how many there are.
# At id * 0x100 is a control block: word 0 is the pc, word n is
# register xn, and word 32 says "sit out one round".

boot:
    la t0, handler
    csrw mtvec, t0
    la t0, selfcloning
    sw t0, 0x100(zero)
    li t0, 1
    sw t0, 0x10(zero)
    sw t0, 0x14(zero)
    li t0, 0x80                 # MTIE
    csrw mie, t0
    csrw mstatus, zero          # mret goes to user mode
    li t6, 0x100
    j start_turn

handler:
    sw t0, 0(zero)
    sw t1, 4(zero)
    sw ra, 8(zero)
    csrr t0, mcause
    bltz t0, switch             # bit 31: the timer interrupt
    csrr t1, mepc               # go on after what trapped
    addi t1, t1, 4
    csrw mepc, t1
    li t1, 8                    # 8 is an ecall from user mode
    bne t0, t1, return
    li t1, 220
    beq a7, t1, clone
    li t1, 172
    bne a7, t1, return

getpid:
    lw a0, 0x10(zero)
    j return

clone:
    li a0, -1
    lw t0, 0x14(zero)
    li t1, 8
    beq t0, t1, return
    addi t0, t0, 1
    sw t0, 0x14(zero)
    slli t0, t0, 8
    mv a0, zero                 # a copy, but with a0 = 0
    jal ra, save
    la t1, mtimecmp             # if this turn is nearly over,
    lw a0, 0(t1)                # the child sits out one round,
    la t1, mtime                # so the parent goes on first
    lw t1, 0(t1)
    sub t1, a0, t1
    slti t1, t1, 50
    sw t1, 128(t0)
    lw a0, 0x14(zero)

return:
    lw t0, 0(zero)
    lw t1, 4(zero)
    lw ra, 8(zero)
    mret

switch:
    lw t0, 0x10(zero)
    slli t0, t0, 8
    jal ra, save
    lw t0, 0x10(zero)
    lw t1, 0x14(zero)
next:
    remu t0, t0, t1             # after the last id comes 1
    addi t0, t0, 1
    slli t6, t0, 8
    lw t2, 128(t6)
    sw zero, 128(t6)
    bnez t2, next
    sw t0, 0x10(zero)

# Runs the process whose block t6 points at.
start_turn:
    la t0, mtime
    lw t2, 4(t0)
    lw t1, 0(t0)
    lw t3, 4(t0)
    bne t2, t3, start_turn      # the low word has carried
    addi t3, t1, 380            # 300, plus 80 until the mret
    sltu t1, t3, t1             # the carry into the high word
    add t2, t2, t1
    la t0, mtimecmp
    sw t2, 4(t0)
    sw t3, 0(t0)
    csrw mip, zero              # MTIP stays set until cleared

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
    lw t6, 124(t6)              # last, since it is the base
    mret

# Saves pc and registers in the block at t0. Overwrites t1.
save:
    csrr t1, mepc
    sw t1, 0(t0)
    lw t1, 8(zero)              # the handler saved ra, t0, t1
    sw t1, 4(t0)
    lw t1, 0(zero)
    sw t1, 20(t0)
    lw t1, 4(zero)
    sw t1, 24(t0)
    sw sp, 8(t0)
    sw gp, 12(t0)
    sw tp, 16(t0)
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
    ret
