        .section .text.start
        .globl _start, trap_entry, resume, switch_to, mark, jump_back
        .weak handle
_start: la    sp, stack_top
        call  main
        li    t0, 0x100000
        li    t1, 0x5555
        sw    t1, 0(t0)
1:      j     1b

        .text
        .balign 4
trap_entry:
        csrrw t6, mscratch, t6
        .irp n, 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30
        sw    x\n, 4*\n(t6)
        .endr
        csrr  t0, mscratch
        sw    t0, 124(t6)
        csrr  t0, mepc
        sw    t0, 0(t6)
        la    sp, handler_top
        mv    a0, t6
        csrr  a1, mcause
        lui   t0, %hi(handle)
        jalr  %lo(handle)(t0)
resume: csrw  mscratch, a0
        mv    t6, a0
        lw    t0, 0(t6)
        csrw  mepc, t0
        .irp n, 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
        lw    x\n, 4*\n(t6)
        .endr
        mret

        .macro kept op, base
        \op   ra, 0(\base)
        \op   sp, 4(\base)
        .irp n, 0,1,2,3,4,5,6,7,8,9,10,11
        \op   s\n, 8+4*\n(\base)
        .endr
        .endm

switch_to:
        kept  sw, a0
        kept  lw, a1
        ret
mark:   kept  sw, a0
        li    a0, 0
        ret
jump_back:
        kept  lw, a0
        li    a0, 1
        ret

        .bss
        .balign 16
        .space 8192
stack_top:
        .space 2048
handler_top:
