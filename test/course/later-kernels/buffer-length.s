# The oldest character is at the index in 0x40 of a buffer at 0x60, and 0x44 holds how many wait.

    li t0, 0x200
    csrw mscratch, t0
    la t0, handler
    csrw mtvec, t0
    la t0, user_systemcalls
    csrw mepc, t0
    mret
handler:
    csrrw sp, mscratch, sp
    sw t0, 0(sp)
    sw t1, 4(sp)
    sw t2, 8(sp)
    sw t3, 12(sp)
    sw ra, 16(sp)
    csrr t0, mcause
    bltz t0, interrupt
    csrr t0, mepc
    addi t0, t0, 4
    csrw mepc, t0
    li t0, 0x4442434e
    bne a7, t0, unknown
    li t0, 4
    beq a6, t0, string
    li t0, 5
    bne a6, t0, unknown
    bgez a0, positive
    li t0, 45
    jal ra, put
    neg a0, a0
positive:
    li t2, 0x3f
    li t3, 10
digit:
    remu t0, a0, t3
    addi t0, t0, 48
    addi t2, t2, -1
    sb t0, 0(t2)
    divu a0, a0, t3
    bnez a0, digit
    mv a0, t2
    j string
string:
    lbu t0, 0(a0)
    beqz t0, succeed
    jal ra, put
    addi a0, a0, 1
    j string
unknown:
    li a0, -2
    j return
interrupt:
    la t3, terminal_ready
    lw t0, 0(t3)
    andi t0, t0, 1
    beqz t0, return
    lw t0, 0x40(zero)
    lbu t1, 0x60(t0)
    sb t1, 4(t3)
    addi t0, t0, 1
    andi t0, t0, 31
    sw t0, 0x40(zero)
    lw t0, 0x44(zero)
    addi t0, t0, -1
    sw t0, 0x44(zero)
    bnez t0, return
    li t0, 0x800
    csrc mie, t0
    j return
succeed:
    li a0, 0
return:
    lw t0, 0(sp)
    lw t1, 4(sp)
    lw t2, 8(sp)
    lw t3, 12(sp)
    lw ra, 16(sp)
    csrrw sp, mscratch, sp
    mret
put:
    lw t1, 0x40(zero)
    lw t2, 0x44(zero)
    add t1, t1, t2
    andi t1, t1, 31
    sb t0, 0x60(t1)
    li t0, 32
    beq t2, t0, drop
    addi t2, t2, 1
    sw t2, 0x44(zero)
    li t0, 0x800
    csrs mie, t0
    ret
drop:
    addi t1, t1, 1
    andi t1, t1, 31
    sw t1, 0x40(zero)
    ret
