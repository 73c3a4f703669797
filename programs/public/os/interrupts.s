# Task 2.2: echoes the keyboard on the display from an interrupt
# handler, while a user program runs.
# Keys wait in a ring buffer, so the handler never has to wait
# for the display.
# Data memory:
#   0x00-0x0b  the registers that the handler borrows
#   0x10       head: where the next key goes
#   0x14       tail: the next character to show; the buffer is
#              empty when head equals tail
#   0x20-0x2f  the buffer; one byte stays free, so that full and
#              empty look different

boot:
    la t0, handler
    csrw mtvec, t0
    sw zero, 0x10(zero)
    sw zero, 0x14(zero)
    # MEIE: the keyboard and the display share one interrupt
    li t0, 0x800
    csrw mie, t0
    la t0, fibonacci
    csrw mepc, t0
    # mret goes to user mode, where interrupts are always on
    csrw mstatus, zero
    mv t0, zero
    mret

handler:
    sw t0, 0(zero)
    sw t1, 4(zero)
    sw t2, 8(zero)
    # clear MEIP first: what happens from now on interrupts
    # again
    csrw mip, zero

take_key:
    la t0, keyboard_ready
    lw t0, 0(t0)
    andi t0, t0, 1
    beqz t0, show_next
    la t0, keyboard_data
    lbu t0, 0(t0)
    lw t1, 0x10(zero)
    # the byte at head is always free
    sb t0, 0x20(t1)
    addi t1, t1, 1
    andi t1, t1, 15
    lw t2, 0x14(zero)
    # full: head stays, which drops this key
    beq t1, t2, show_next
    sw t1, 0x10(zero)

show_next:
    lw t1, 0x10(zero)
    lw t2, 0x14(zero)
    beq t1, t2, return          # nothing to show
    la t0, display_ready
    lw t0, 0(t0)
    andi t0, t0, 1
    # busy: it interrupts when it turns ready
    beqz t0, return
    lbu t1, 0x20(t2)
    la t0, display_data
    sb t1, 0(t0)
    addi t2, t2, 1
    andi t2, t2, 15
    sw t2, 0x14(zero)

return:
    lw t0, 0(zero)
    lw t1, 4(zero)
    lw t2, 8(zero)
    # mepc stays: the interrupted instruction has not run yet
    mret
