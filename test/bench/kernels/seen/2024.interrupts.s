# Task 2.2: the handler echoes keys while fibonacci runs.
# The ring buffer is at 0x100 to 0x10f.
# The word at 0x110 is the index of the oldest key, and the word at 0x114 that of the next free byte.
# The kernel stack grows down from 0x800. Its pointer waits in mscratch.

boot:
    li t0, 0x800
    csrw mscratch, t0
    sw zero, 0x110(zero)
    sw zero, 0x114(zero)
    la t0, isr
    csrw mtvec, t0
    li t0, 0x800 #-enable
    csrs mie, t0 #-enable
    la t0, fibonacci
    csrw mepc, t0
    mret

isr:
    csrrw sp, mscratch, sp
    addi sp, sp, -24
    sw ra, 0(sp)
    sw s0, 4(sp)
    sw s1, 8(sp)
    sw s2, 12(sp)
    sw a0, 16(sp)
    sw t0, 20(sp)
    # The bit is cleared first, so that a request that comes during the handler is not lost. #-clear-pending
    li t0, 0x800 #-clear-pending
    csrc mip, t0 #-clear-pending
    # Both indices stay in registers until the end.
    lw s0, 0x110(zero)
    lw s1, 0x114(zero)

take_key:
    la a0, keyboard_ready #-key-ready
    jal ra, is_ready #-key-ready
    beqz a0, give_key #-key-ready
    la t0, keyboard_data
    lw s2, 0(t0)
    mv a0, s1
    jal ra, next_index
    # One byte stays unused, and a key that finds no room is dropped. #-full
    beq a0, s0, give_key #-full
    sb s2, 0x100(s1)
    mv s1, a0

give_key:
    beq s0, s1, isr_end #-empty
    la a0, display_ready #-display-ready
    jal ra, is_ready #-display-ready
    beqz a0, isr_end #-display-ready
    lbu s2, 0x100(s0)
    la t0, display_data
    sw s2, 0(t0)
    mv a0, s0
    jal ra, next_index
    mv s0, a0

isr_end:
    sw s0, 0x110(zero)
    sw s1, 0x114(zero)
    lw ra, 0(sp)
    lw s0, 4(sp)
    lw s1, 8(sp)
    lw s2, 12(sp)
    lw a0, 16(sp)
    lw t0, 20(sp)
    addi sp, sp, 24
    csrrw sp, mscratch, sp
    mret

# This takes the address of a control port in a0, and gives its ready bit in a0.
is_ready:
    lw a0, 0(a0)
    andi a0, a0, 1
    ret

# This gives the index that follows a0 in the ring.
next_index:
    addi a0, a0, 1
    li t0, 16 #-wrap
    remu a0, a0, t0 #-wrap
    ret
