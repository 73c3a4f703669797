#define FRAME 64

    .section .text.start
    .globl _start
_start:
    li sp, 0x80100000
    la t0, trap_entry
    csrw mtvec, t0
    call main
    slli a0, a0, 1
    ori a0, a0, 1
    sw a0, tohost, t0
1:  j 1b

# Keeps the registers that C code may overwrite.
    .macro each operation
    .set slot, 0
    .irp register, ra, t0, t1, t2, t3, t4, t5, t6, a0, a1, a2, a3, a4, a5, a6, a7
    \operation \register, slot(sp)
    .set slot, slot + 4
    .endr
    .endm

trap_entry:
    addi sp, sp, -FRAME
    each sw
    call on_timer
    each lw
    addi sp, sp, FRAME
    mret
