# Task 3: runs two programs in turn, 300 cycles each.
# Their blocks are at 0x100 and 0x200: word 0 is the pc, and
# word n is register xn. mscratch points at the running one's.

boot:
    la t0, handler
    csrw mtvec, t0
    la t0, fibonacci
    sw t0, 0x100(zero)
    la t0, factorial
    sw t0, 0x200(zero)
    li t0, 0x80                 # MTIE
    csrw mie, t0
    csrw mstatus, zero          # mret goes to user mode
    li t6, 0x100
    j start_turn

handler:
    csrrw t6, mscratch, t6      # frees t6 without losing it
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
    csrr t0, mscratch           # the process's own t6
    sw t0, 124(t6)
    csrr t0, mepc
    csrr t1, mcause
    bltz t1, switch             # interrupt: mepc has not run
    addi t0, t0, 4              # exception: skip what trapped

switch:
    sw t0, 0(t6)
    xori t6, t6, 0x300          # 0x100 and 0x200 swap places

# Runs the process whose block t6 points at.
start_turn:
    la t0, mtime
    lw t2, 4(t0)
    lw t1, 0(t0)
    lw t3, 4(t0)
    bne t2, t3, start_turn      # the low word has carried
    addi t3, t1, 381            # 300, plus 81 until the mret
    sltu t1, t3, t1             # the carry into the high word
    add t2, t2, t1
    la t0, mtimecmp
    sw t2, 4(t0)
    sw t3, 0(t0)
    csrw mip, zero              # MTIP stays set until cleared

    csrw mscratch, t6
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
