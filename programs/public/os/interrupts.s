# Task 2.2: echoes keys by interrupts, while a program runs.
# Keys wait in a ring buffer, so the handler never has to wait.
# Data memory:
#   0x00-0x0b  the registers that the handler borrows
#   0x10       head: where the next key goes
#   0x14       tail: the next one to show; empty if it is head
#   0x20-0x2f  the buffer; one byte always stays free

boot:
    la t0, handler
    csrw mtvec, t0
    sw zero, 0x10(zero)
    sw zero, 0x14(zero)
    li t0, 0x800                # MEIE: keyboard and display
    csrw mie, t0
    la t0, fibonacci
    csrw mepc, t0
    csrw mstatus, zero          # mret goes to user mode
    mv t0, zero
    mret

handler:
    sw t0, 0(zero)
    sw t1, 4(zero)
    sw t2, 8(zero)
    csrw mip, zero              # clear first, or miss a request

take_key:
    la t0, keyboard_ready
    lw t0, 0(t0)
    andi t0, t0, 1
    beqz t0, show_next
    la t0, keyboard_data
    lbu t0, 0(t0)
    lw t1, 0x10(zero)
    sb t0, 0x20(t1)             # the byte at head is free
    addi t1, t1, 1
    andi t1, t1, 15
    lw t2, 0x14(zero)
    beq t1, t2, show_next       # full: the key is dropped
    sw t1, 0x10(zero)

show_next:
    lw t1, 0x10(zero)
    lw t2, 0x14(zero)
    beq t1, t2, return          # nothing to show
    la t0, display_ready
    lw t0, 0(t0)
    andi t0, t0, 1
    beqz t0, return             # busy: it interrupts when ready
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
    mret                        # mepc has not run yet, so no +4
