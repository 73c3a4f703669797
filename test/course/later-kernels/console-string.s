# Makes a string of a number, below 0x40. Registers wait in a frame that mscratch points at.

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
    la t1, terminal_ready
    lw t1, 0(t1)
    andi t1, t1, 1
    beqz t1, put
    la t1, terminal_data
    sb t0, 0(t1)
    ret
