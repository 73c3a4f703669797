    .text
    .globl wait_for_interrupt
wait_for_interrupt:
    wfi
    ret

# mscratch points at the running task's struct context.
    .globl trap_entry
    .balign 4
trap_entry:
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
    csrrw t0, mscratch, t6
    sw t0, 124(t6)
    csrr t0, mepc
    sw t0, 0(t6)
    csrr t0, mstatus
    sw t0, 128(t6)

    la sp, trap_stack_top
    mv a0, t6
    call trap_handler

    # The handler returns the context to go on with.
    mv t6, a0
    csrw mscratch, t6
    lw t0, 0(t6)
    csrw mepc, t0
    lw t0, 128(t6)
    csrw mstatus, t0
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
    lw t6, 124(t6)
    mret

    .bss
    .balign 16
    .space 2048
trap_stack_top:
