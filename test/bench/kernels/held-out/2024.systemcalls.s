# This kernel prints characters and strings for one user program.
# The handler keeps the registers that it needs at 0x40 to 0x53.

start:
    # Every trap goes to trap_entry.
    la t0, trap_entry #-install-handler
    csrw mtvec, t0 #-install-handler
    # MPP is 0 after the reset, so mret enters user mode.
    la t0, user_systemcalls
    csrw mepc, t0
    mret

trap_entry:
    # The user's sp may hold anything, so fixed addresses are used.
    sw ra, 64(zero)
    sw a0, 68(zero)
    sw s0, 72(zero)
    sw t0, 76(zero)
    sw t1, 80(zero)

which_call:
    csrr t0, mcause #-only-ecall
    li t1, 8 #-only-ecall
    bne t0, t1, trap_leave #-only-ecall
    # The number of the call is in a7.
    li t1, 4 #-string-call
    beq a7, t1, sys_print_string #-string-call
    li t1, 11 #-unknown-call
    bne a7, t1, trap_leave #-unknown-call

sys_print_char:
    # The character is already in a0.
    jal ra, send_char
    j trap_leave

sys_print_string: #-string-call
    mv s0, a0 #-string-call
string_loop: #-string-call
    lbu a0, 0(s0) #-string-call
    beq a0, zero, trap_leave #-string-call
    jal ra, send_char #-string-call
    addi s0, s0, 1 #-string-call
    j string_loop #-string-call

trap_leave:
    csrr t0, mepc #-advance-mepc
    addi t0, t0, 4 #-advance-mepc
    csrw mepc, t0 #-advance-mepc
    # The user program gets its registers back.
    lw t1, 80(zero)
    lw t0, 76(zero)
    lw s0, 72(zero)
    lw a0, 68(zero)
    lw ra, 64(zero)
    mret

# This shows the character in a0. It changes t0 and t1.
send_char:
    la t0, display_ready #-wait-for-display
still_busy: #-wait-for-display
    lw t1, 0(t0) #-wait-for-display
    andi t1, t1, 1 #-wait-for-display
    beq t1, zero, still_busy #-wait-for-display
    la t0, display_data
    sb a0, 0(t0)
    ret
