# The console extension prints strings and signed numbers.

entry:
    la x5, on_ecall
    csrw mtvec, x5
    la x5, user_systemcalls
    csrw mepc, x5
    mret

on_ecall:
    csrw mscratch, x2
    li x2, 0x3000
    sw x1, -4(x2)
    sw x5, -8(x2)
    sw x6, -12(x2)
    sw x7, -16(x2)
    sw x12, -20(x2)
    sw x28, -24(x2)
    sw x29, -28(x2)
    csrr x5, mepc #-next-instruction
    addi x5, x5, 4 #-next-instruction
    csrw mepc, x5 #-next-instruction

choose:
    li x5, 0x4442434e #-check-extension
    bne x17, x5, unsupported #-check-extension
    addi x5, x0, 4
    beq x16, x5, text
    addi x5, x0, 5
    beq x16, x5, number

unsupported:
    addi x10, x0, -2 #-error-code
    j finish

text:
    lbu x12, 0(x10)
    beq x12, x0, success
    jal x1, emit
    addi x10, x10, 1
    j text

number:
    bge x10, x0, magnitude #-sign
    addi x12, x0, 45 #-sign
    jal x1, emit #-sign
    sub x10, x0, x10 #-sign
magnitude: #-sign
    addi x28, x0, 10
    addi x7, x0, 1
grow:
    divu x29, x10, x7           # x7 grows to the place of the first digit.
    bltu x29, x28, digit
    mul x7, x7, x28
    j grow
digit:
    divu x12, x10, x7
    addi x12, x12, 48 #-ascii
    jal x1, emit
    remu x10, x10, x7
    divu x7, x7, x28
    bne x7, x0, digit

success:
    addi x10, x0, 0 #-success-code

finish:
    lw x1, -4(x2)
    lw x5, -8(x2)
    lw x6, -12(x2)
    lw x7, -16(x2)
    lw x12, -20(x2)
    lw x28, -24(x2)
    lw x29, -28(x2)
    csrr x2, mscratch
    mret

emit:
    la x5, terminal_ready #-wait-for-terminal
    lw x6, 0(x5) #-wait-for-terminal
    andi x6, x6, 1 #-wait-for-terminal
    beq x6, x0, emit #-wait-for-terminal
    la x5, terminal_data
    sw x12, 0(x5)
    ret
