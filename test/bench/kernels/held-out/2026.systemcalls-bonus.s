// Calls only fill a buffer, and the terminal's interrupt empties it.
// The registers are saved at 0x00 to 0x1f.
// The words at 0x20 and 0x24 count the characters put in and taken out.
// The buffer is at 0x40 to 0x5f.
// The digits of a number are collected at 0x60 to 0x6f.

os_start:
    sw zero, 0x20(zero)
    sw zero, 0x24(zero)
    la t4, os_trap
    csrw mtvec, t4
    la t4, user_systemcalls
    csrw mepc, t4
    mret

os_trap:
    // Both kinds of trap need these three registers.
    sw t4, 0x00(zero)
    sw t5, 0x04(zero)
    sw t6, 0x08(zero)
    csrr t4, mcause
    bgez t4, os_call

terminal_irq:
    // The request stays high while the terminal is ready.
    lw t4, 0x20(zero)
    lw t5, 0x24(zero)
    bne t4, t5, irq_send #-disable-when-empty
    li t6, 2048 #-disable-when-empty
    csrc mie, t6 #-disable-when-empty
    j irq_return #-disable-when-empty
irq_send: #-disable-when-empty
    // A key also interrupts, so the terminal may still be busy.
    la t6, terminal_ready
    lw t6, 0(t6)
    andi t6, t6, 1
    beqz t6, irq_return
    andi t4, t5, 31
    lbu t4, 0x40(t4)
    la t6, terminal_data
    sb t4, 0(t6)
    addi t5, t5, 1
    sw t5, 0x24(zero)

irq_return:
    lw t4, 0x00(zero)
    lw t5, 0x04(zero)
    lw t6, 0x08(zero)
    mret

os_call:
    // A call needs four more registers.
    sw ra, 0x0c(zero)
    sw a2, 0x10(zero)
    sw a3, 0x14(zero)
    sw a4, 0x18(zero)

call_select:
    li t4, 0x4442434e #-unknown-call
    bne a7, t4, call_unknown #-unknown-call
    li t4, 5
    beq a6, t4, call_integer
    li t4, 4 #-unknown-call
    bne a6, t4, call_unknown #-unknown-call

call_string:
    mv a3, a0
    j string_test
string_body:
    jal ra, buffer_put
    addi a3, a3, 1
string_test:
    lbu a2, 0(a3)
    bnez a2, string_body
    j call_ok

call_integer:
    bgez a0, integer_split #-minus
    neg a0, a0 #-minus
    li a2, 45 #-minus
    jal ra, buffer_put #-minus
integer_split: #-minus
    // The last digit comes out first, so they are read back in reverse.
    li a3, 0
    li a4, 10
integer_divide:
    remu t4, a0, a4
    addi t4, t4, 48
    sb t4, 0x60(a3)
    addi a3, a3, 1
    divu a0, a0, a4
    bnez a0, integer_divide
integer_copy:
    addi a3, a3, -1
    lbu a2, 0x60(a3)
    jal ra, buffer_put
    bnez a3, integer_copy
    j call_ok

call_unknown: #-unknown-call
    li a0, -2 #-unknown-call
    j call_return #-unknown-call

call_ok:
    li t4, 2048 #-enable-interrupt
    csrs mie, t4 #-enable-interrupt
    li a0, 0 #-result

call_return:
    csrr t4, mepc #-advance-mepc
    addi t4, t4, 4 #-advance-mepc
    csrw mepc, t4 #-advance-mepc
    lw ra, 0x0c(zero)
    lw a2, 0x10(zero)
    lw a3, 0x14(zero)
    lw a4, 0x18(zero)
    lw t4, 0x00(zero)
    lw t5, 0x04(zero)
    lw t6, 0x08(zero)
    mret

// The character in a2 is appended. Only t4, t5 and t6 change.
buffer_put:
    lw t4, 0x20(zero)
    andi t5, t4, 31
    sb a2, 0x40(t5)
    addi t4, t4, 1
    sw t4, 0x20(zero)
    // In a full buffer, the oldest character has just been replaced.
    lw t5, 0x24(zero)
    sub t4, t4, t5
    li t6, 32
    bleu t4, t6, put_done
    addi t5, t5, 1
    sw t5, 0x24(zero)
put_done:
    ret
