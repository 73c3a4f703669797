# The console calls run on a kernel stack below 0x4000.

boot:
    la t0, trap_entry
    csrw mtvec, t0
    la t0, user_systemcalls
    csrw mepc, t0
    li t0, 0x1800
    csrc mstatus, t0
    mret

trap_entry:
    csrw mscratch, sp
    li sp, 0x3fe0
    sw ra, 0(sp)
    sw a1, 4(sp)
    sw t0, 8(sp)
    sw t1, 12(sp)
    sw t2, 16(sp)

select:
    csrr t0, mcause
    addi t0, t0, -8
    bnez t0, trap_exit
    li t0, 0x4442434e #-extension
    bne a7, t0, unsupported #-extension
    li t0, 4
    beq a6, t0, write_string
    li t0, 5
    beq a6, t0, write_number
unsupported:
    li a0, -2 #-error-code
    j trap_exit

write_string:
    lbu a1, 0(a0)
    beqz a1, success
    jal ra, emit
    addi a0, a0, 1
    j write_string

write_number:
    bgez a0, magnitude #-sign
    li a1, 45 #-sign
    jal ra, emit #-sign
    neg a0, a0 #-sign
magnitude: #-sign
    jal ra, digits

success:
    li a0, 0 #-result
trap_exit:
    csrr t0, mepc #-advance-mepc
    addi t0, t0, 4 #-advance-mepc
    csrw mepc, t0 #-advance-mepc
    lw ra, 0(sp)
    lw a1, 4(sp)
    lw t0, 8(sp)
    lw t1, 12(sp)
    lw t2, 16(sp)
    csrr sp, mscratch
    mret

# This prints a0 as an unsigned number. It calls itself for all digits but the last.
digits:
    addi sp, sp, -8
    sw ra, 0(sp)
    li t2, 10
    remu t0, a0, t2
    sw t0, 4(sp)
    divu a0, a0, t2
    beqz a0, last_digit
    jal ra, digits
last_digit:
    lw a1, 4(sp)
    addi a1, a1, 48 #-ascii
    jal ra, emit
    lw ra, 0(sp)
    addi sp, sp, 8
    ret

# This prints the character in a1.
emit:
    la t0, terminal_ready #-wait
    lw t1, 0(t0) #-wait
    andi t1, t1, 1 #-wait
    beqz t1, emit #-wait
    la t0, terminal_data
    sb a1, 0(t0)
    ret
