# Task 1: system calls 11 (character) and 4 (string).
# The handler keeps the registers that it needs at 0x40 to 0x53.

boot:
    la t0, handler
    csrw mtvec, t0
    la t0, user_systemcalls
    csrw mepc, t0
    # With MPP at 0, mret enters user mode.
    csrw mstatus, zero
    mret

handler:
    sw ra, 64(zero) #-keep-ra
    sw t0, 68(zero)
    sw t1, 72(zero)
    sw t2, 76(zero)
    sw a0, 80(zero)

dispatch:
    # Only an ecall from user mode is a system call. #-cause
    csrr t0, mcause #-cause
    li t1, 8 #-cause
    bne t0, t1, leave #-cause
    li t0, 4 #-string
    beq a7, t0, print_string #-string
    li t0, 11 #-unknown-call
    bne a7, t0, leave #-unknown-call

print_char:
    jal ra, put_char
    j leave

print_string: #-string
    # t2 walks along the string, because a0 carries each character. #-string
    mv t2, a0 #-string
next_char: #-string
    lbu a0, 0(t2) #-string
    beqz a0, leave #-string
    jal ra, put_char #-string
    addi t2, t2, 1 #-string
    j next_char #-string

# This shows the character in a0. It changes t0 and t1.
put_char:
    la t0, display_ready #-wait
display_busy: #-wait
    lw t1, 0(t0) #-wait
    andi t1, t1, 1 #-wait
    beqz t1, display_busy #-wait
    la t0, display_data
    sw a0, 0(t0)
    ret

leave:
    # The program goes on after the instruction that trapped. #-advance-mepc
    csrr t0, mepc #-advance-mepc
    addi t0, t0, 4 #-advance-mepc
    csrw mepc, t0 #-advance-mepc
    lw a0, 80(zero)
    lw t2, 76(zero)
    lw t1, 72(zero)
    lw t0, 68(zero)
    lw ra, 64(zero) #-keep-ra
    mret
