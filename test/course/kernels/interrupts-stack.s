# A kernel stack, helpers, and counters that never wrap.
    la t0, handler
    csrw mtvec, t0
    la t0, fibonacci
    csrw mepc, t0
    li t0, 0x1000
    csrw mscratch, t0
    li t0, 0x800
    csrs mie, t0
    mret
handler:
    csrrw sp, mscratch, sp
    addi sp, sp, -20
    sw ra, 0(sp)
    sw a0, 4(sp)
    sw a1, 8(sp)
    sw a2, 12(sp)
    sw a3, 16(sp)
    csrr a0, mcause
    li a1, 0x8000000b
    bne a0, a1, leave
    csrw mip, zero
    jal ra, receive
    jal ra, transmit
leave:
    lw ra, 0(sp)
    lw a0, 4(sp)
    lw a1, 8(sp)
    lw a2, 12(sp)
    lw a3, 16(sp)
    addi sp, sp, 20
    csrrw sp, mscratch, sp
    mret
receive:
    la a0, keyboard_ready
    lw a1, 0(a0)
    andi a1, a1, 1
    beqz a1, done
    lw a0, 4(a0)
    lw a1, 0(zero)
    lw a2, 4(zero)
    sub a2, a1, a2
    slti a2, a2, 16
    beqz a2, done
    andi a2, a1, 15
    sb a0, 16(a2)
    addi a1, a1, 1
    sw a1, 0(zero)
done:
    ret
transmit:
    lw a1, 0(zero)
    lw a2, 4(zero)
    beq a1, a2, done
    la a0, display_ready
    lw a3, 0(a0)
    andi a3, a3, 1
    beqz a3, done
    andi a3, a2, 15
    lbu a3, 16(a3)
    sw a3, 4(a0)
    addi a2, a2, 1
    sw a2, 4(zero)
    ret
