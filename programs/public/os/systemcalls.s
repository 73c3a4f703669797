# Task 1: two system calls, chosen by a7.
#   11  prints the character in a0
#    4  prints the string at a0, up to its zero byte
# Every other call or exception returns with nothing changed.
# Data memory 0x0-0xf has the registers that the handler uses.

boot:
    la t0, handler
    csrw mtvec, t0              # traps go to the handler
    la t0, user_systemcalls
    csrw mepc, t0               # mret goes to the program ...
    csrw mstatus, zero          # ... in user mode: MPP is 0
    mv t0, zero
    mret

handler:
    sw t0, 0(zero)              # sp may hold anything, so
    sw t1, 4(zero)              # save at fixed addresses
    sw a0, 8(zero)
    sw ra, 12(zero)

    csrr t0, mcause
    li t1, 8                    # 8 is an ecall from user mode
    bne t0, t1, return
    li t1, 4
    beq a7, t1, print_string
    li t1, 11
    bne a7, t1, return

print_character:
    mv t0, a0
    jal ra, put
    j return

print_string:
    lbu t0, 0(a0)
    beqz t0, return
    jal ra, put
    addi a0, a0, 1
    j print_string

return:
    csrr t0, mepc               # mepc points at what trapped;
    addi t0, t0, 4              # it would only trap again
    csrw mepc, t0
    lw t0, 0(zero)
    lw t1, 4(zero)
    lw a0, 8(zero)
    lw ra, 12(zero)
    mret

# Shows the character in t0. Overwrites t1.
put:
    la t1, display_ready
    lw t1, 0(t1)
    andi t1, t1, 1              # only the lowest bit is defined
    beqz t1, put                # a busy display would drop it
    la t1, display_data
    sb t0, 0(t1)
    ret
