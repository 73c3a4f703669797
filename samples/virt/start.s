# Start-up and trap entry. The link script puts _start at
# 0x80000000, where the board begins.

        .section .text.start
        .globl _start
_start:
        la    sp, boot_stack_top
        la    t0, trap_entry
        csrw  mtvec, t0
        # .bss needs no clearing: the board's memory starts as
        # zeros
        call  main
1:      j     1b

# While a task runs, mscratch points at its struct context.
        .text
        .balign 4
trap_entry:
        # t6 is the context now, and mscratch keeps the task's
        # t6
        csrrw t6, mscratch, t6
        .irp n, 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30
        sw    x\n, 4*\n(t6)
        .endr
        csrr  t0, mscratch
        sw    t0, 4*31(t6)
        csrr  t0, mepc
        sw    t0, 0(t6)

        # main never goes on, so the handler can have its stack
        la    sp, boot_stack_top
        csrr  a0, mcause
        # gives the context to go on with
        call  handle_trap

# void resume(struct context *context)
        .globl resume
resume:
        csrw  mscratch, a0
        mv    t6, a0
        lw    t0, 0(t6)
        csrw  mepc, t0
        .irp n, 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
        lw    x\n, 4*\n(t6)
        .endr
        mret

        .bss
        .balign 16
        .space 4096
boot_stack_top:
