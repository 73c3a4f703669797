# A base in mscratch, pointers into the buffer, and a loop until nothing is left to do.
    li t0, 0x210
    sw t0, 0x200(zero)
    sw t0, 0x204(zero)
    la t0, handler
    csrw mtvec, t0
    la t0, fibonacci
    csrw mepc, t0
    li t0, 0x100
    csrw mscratch, t0
    li t0, 0x800
    csrs mie, t0
    li t0, 0x80
    csrw mstatus, t0
    mret
handler:
    csrrw s0, mscratch, s0
    sw s1, 0(s0)
    sw s2, 4(s0)
    sw s3, 8(s0)
    sw s4, 12(s0)
    sw s5, 16(s0)
    csrr s1, mip
    li s2, 0xfffff7ff
    and s1, s1, s2
    csrw mip, s1
    lw s1, 0x200(zero)
    lw s2, 0x204(zero)
    la s3, keyboard_ready
work:
    lw s4, 0(s3)
    andi s4, s4, 1
    bnez s4, key
    beq s1, s2, out
    lw s4, 8(s3)
    andi s4, s4, 1
    beqz s4, out
    lb s4, 0(s2)
    sb s4, 12(s3)
    addi s2, s2, 1
    li s5, 0x220
    bltu s2, s5, work
    li s2, 0x210
    j work
key:
    lw s4, 4(s3)
    sb s4, 0(s1)
    addi s4, s1, 1
    li s5, 0x220
    bltu s4, s5, fits
    li s4, 0x210
fits:
    beq s4, s2, work
    mv s1, s4
    j work
out:
    sw s1, 0x200(zero)
    sw s2, 0x204(zero)
    lw s1, 0(s0)
    lw s2, 4(s0)
    lw s3, 8(s0)
    lw s4, 12(s0)
    lw s5, 16(s0)
    csrrw s0, mscratch, s0
    mret
