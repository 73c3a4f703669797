# The calls fill a ring of 32 characters at 0x300, and the terminal's interrupt empties it.
# The word at 0x320 is the position of the oldest character, and the word at 0x324 is their number.
# Calls and interrupts each have their own way out. An interrupt saves only x5, x6 and x7.

boot:
    la x5, handler
    csrw mtvec, x5
    sw x0, 0x320(x0)
    sw x0, 0x324(x0)
    la x5, user_systemcalls
    csrw mepc, x5
    mret

handler:
    csrw mscratch, x5
    sw x6, 0x200(x0)
    sw x7, 0x204(x0) #-keep-scratch
    csrr x5, mcause
    bge x5, x0, exception

interrupt:
    lw x6, 0x324(x0) #-stop-when-empty
    beq x6, x0, nothing_left #-stop-when-empty
    # A key also makes this request, so the terminal may still be busy.
    la x5, terminal_ready
    lw x5, 0(x5)
    andi x5, x5, 1
    beq x5, x0, interrupt_exit
    lw x6, 0x320(x0)
    lbu x7, 0x300(x6)
    la x5, terminal_data
    sw x7, 0(x5)
    addi x6, x6, 1
    andi x6, x6, 31 #-wrap
    sw x6, 0x320(x0)
    lw x6, 0x324(x0)
    addi x6, x6, -1
    sw x6, 0x324(x0)
    j interrupt_exit #-stop-when-empty
nothing_left: #-stop-when-empty
    li x5, 2048 #-stop-when-empty
    csrc mie, x5 #-stop-when-empty

interrupt_exit:
    lw x7, 0x204(x0) #-keep-scratch
    lw x6, 0x200(x0)
    csrr x5, mscratch
    mret

exception:
    sw x1, 0x208(x0)
    sw x28, 0x20c(x0)
    sw x29, 0x210(x0)
    sw x30, 0x214(x0)
    csrr x6, mepc
    addi x6, x6, 4
    csrw mepc, x6
    li x6, 8
    bne x5, x6, call_exit

which_call:
    li x6, 0x4442434e
    bne x17, x6, no_such_call
    li x6, 4
    beq x16, x6, queue_string
    li x6, 5
    beq x16, x6, queue_number
no_such_call:
    li x10, -2 #-error-code
    j call_exit

queue_string:
    lbu x28, 0(x10)
    addi x10, x10, 1
    beq x28, x0, queued
    jal x1, push
    j queue_string

queue_number:
    bge x10, x0, find_power #-sign
    li x28, 45 #-sign
    jal x1, push #-sign
    sub x10, x0, x10 #-sign
find_power:
    # x29 grows to the power of ten of the first digit.
    li x29, 1
    li x30, 10
grow:
    divu x28, x10, x29
    bltu x28, x30, next_digit
    mul x29, x29, x30
    j grow
next_digit:
    divu x28, x10, x29
    remu x10, x10, x29
    addi x28, x28, 48
    jal x1, push
    divu x29, x29, x30
    bne x29, x0, next_digit

queued:
    li x5, 2048 #-enable
    csrs mie, x5 #-enable
    li x10, 0 #-result

call_exit:
    lw x30, 0x214(x0)
    lw x29, 0x210(x0)
    lw x28, 0x20c(x0)
    lw x1, 0x208(x0)
    lw x7, 0x204(x0) #-keep-scratch
    lw x6, 0x200(x0)
    csrr x5, mscratch
    mret

# This appends the character in x28. In a full ring it takes the place of the oldest.
push:
    lw x5, 0x320(x0)
    lw x6, 0x324(x0)
    add x7, x5, x6
    andi x7, x7, 31 #-wrap
    sb x28, 0x300(x7)
    li x7, 32
    beq x6, x7, drop_oldest
    addi x6, x6, 1
    sw x6, 0x324(x0)
    ret
drop_oldest:
    addi x5, x5, 1
    andi x5, x5, 31 #-wrap
    sw x5, 0x320(x0)
    ret
