# Prints a number from its highest digit on. Registers wait at fixed addresses.

    la t0, handler
    csrw mtvec, t0
    la t0, user_systemcalls
    csrw mepc, t0
    mret
handler:
    sw t0, 0(zero)
    sw t1, 4(zero)
    sw t2, 8(zero)
    sw t3, 12(zero)
    sw ra, 16(zero)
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
    li t2, 1000000000
    li t3, 10
shrink:
    bleu t2, a0, digit
    divu t2, t2, t3
    bnez t2, shrink
    li t2, 1
digit:
    divu t0, a0, t2
    remu a0, a0, t2
    addi t0, t0, 48
    jal ra, put
    li t3, 10
    divu t2, t2, t3
    bnez t2, digit
    j succeed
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
    lw t0, 0(zero)
    lw t1, 4(zero)
    lw t2, 8(zero)
    lw t3, 12(zero)
    lw ra, 16(zero)
    mret
put:
    la t1, terminal_ready
    lw t1, 0(t1)
    andi t1, t1, 1
    beqz t1, put
    la t1, terminal_data
    sb t0, 0(t1)
    ret
