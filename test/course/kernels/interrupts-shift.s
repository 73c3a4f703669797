# Fixed addresses, and a queue that is shifted down by a loop. It skips exceptions.
    la t0, handler
    csrw mtvec, t0
    la t0, fibonacci
    csrw mepc, t0
    li t0, 0x800
    csrs mie, t0
    mret
handler:
    csrw mscratch, t0
    sw t1, 0x40(zero)
    sw t2, 0x44(zero)
    csrr t0, mcause
    srli t0, t0, 31
    bnez t0, interrupt
    csrr t0, mepc
    addi t0, t0, 4
    csrw mepc, t0
    j back
interrupt:
    li t0, 0x800
    csrc mip, t0
    lw t2, 0x10(zero)
    la t0, keyboard_ready
    lw t1, 0(t0)
    andi t1, t1, 1
    beqz t1, output
    la t0, keyboard_data
    lw t1, 0(t0)
    sltiu t0, t2, 15
    beqz t0, output
    sb t1, 0(t2)
    addi t2, t2, 1
output:
    beqz t2, store
    la t0, display_ready
    lw t1, 0(t0)
    andi t1, t1, 1
    beqz t1, store
    lbu t1, 0(zero)
    la t0, display_data
    sw t1, 0(t0)
    addi t2, t2, -1
    li t0, 0
shift:
    bge t0, t2, store
    lbu t1, 1(t0)
    sb t1, 0(t0)
    addi t0, t0, 1
    j shift
store:
    sw t2, 0x10(zero)
back:
    lw t1, 0x40(zero)
    lw t2, 0x44(zero)
    csrr t0, mscratch
    mret
