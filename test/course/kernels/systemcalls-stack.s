# A kernel stack below 0x100, swapped in through mscratch, and nested helpers.
    la t0, handler
    csrw mtvec, t0
    la t0, user_systemcalls
    csrw mepc, t0
    li t0, 0x100
    csrw mscratch, t0
    mret
handler:
    csrrw sp, mscratch, sp
    addi sp, sp, -16
    sw ra, 0(sp)
    sw t0, 4(sp)
    sw t1, 8(sp)
    sw a0, 12(sp)
    csrr t0, mcause
    addi t0, t0, -8
    bnez t0, leave
    addi t0, a7, -11
    bnez t0, not_character
    jal ra, putchar
    j leave
not_character:
    addi t0, a7, -4
    bnez t0, leave
    jal ra, puts
leave:
    csrr t0, mepc
    addi t0, t0, 4
    csrw mepc, t0
    lw ra, 0(sp)
    lw t0, 4(sp)
    lw t1, 8(sp)
    lw a0, 12(sp)
    addi sp, sp, 16
    csrrw sp, mscratch, sp
    mret
puts:
    addi sp, sp, -8
    sw ra, 0(sp)
    sw s0, 4(sp)
    mv s0, a0
puts_loop:
    lb a0, 0(s0)
    beqz a0, puts_done
    jal ra, putchar
    addi s0, s0, 1
    j puts_loop
puts_done:
    lw ra, 0(sp)
    lw s0, 4(sp)
    addi sp, sp, 8
    ret
putchar:
    la t0, display_ready
busy:
    lw t1, 0(t0)
    andi t1, t1, 1
    beqz t1, busy
    sw a0, 4(t0)
    ret
