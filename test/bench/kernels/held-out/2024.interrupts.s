# The ring buffer is at 0x100. The word at 0x110 is the index of its
# oldest key, and the word at 0x114 is the number of keys in it.
# The kernel stack grows down from 0x800, and mscratch points to it.

main:
    li t0, 0x800
    csrw mscratch, t0
    sw zero, 0x110(zero)
    sw zero, 0x114(zero)
    la t0, isr
    csrw mtvec, t0
    li t0, 0x800 #-enable-interrupt
    csrs mie, t0 #-enable-interrupt
    la t0, fibonacci
    csrw mepc, t0
    mret

isr:
    csrrw sp, mscratch, sp
    addi sp, sp, -24
    sw ra, 20(sp)
    sw s1, 16(sp)
    sw a0, 12(sp)
    sw t0, 8(sp)
    sw t1, 4(sp)
    sw t2, 0(sp)
    li t0, 0x800 #-clear-pending
    csrc mip, t0 #-clear-pending

serve_keyboard:
    la s1, keyboard_ready  # All four ports are reached from s1.
    lw t0, 0(s1) #-key-ready
    andi t0, t0, 1 #-key-ready
    beqz t0, serve_display #-key-ready
    lw a0, 4(s1)
    jal ra, enqueue

serve_display:
    lw t0, 0x114(zero) #-buffer-empty
    beqz t0, isr_end #-buffer-empty
    lw t0, 8(s1) #-display-ready
    andi t0, t0, 1 #-display-ready
    beqz t0, isr_end #-display-ready
    jal ra, dequeue
    sw a0, 12(s1)

isr_end:
    lw ra, 20(sp)
    lw s1, 16(sp)
    lw a0, 12(sp)
    lw t0, 8(sp)
    lw t1, 4(sp)
    lw t2, 0(sp)
    addi sp, sp, 24
    csrrw sp, mscratch, sp
    mret

enqueue:
    lw t1, 0x114(zero)
    li t2, 16 #-buffer-full
    bge t1, t2, enqueue_end #-buffer-full
    lw t0, 0x110(zero)
    add t0, t0, t1
    andi t0, t0, 15 #-wrap
    sb a0, 0x100(t0)
    addi t1, t1, 1
    sw t1, 0x114(zero)
enqueue_end: #-buffer-full
    ret

dequeue:
    lw t0, 0x110(zero)
    lbu a0, 0x100(t0)
    addi t0, t0, 1
    andi t0, t0, 15 #-wrap
    sw t0, 0x110(zero)
    lw t1, 0x114(zero)
    addi t1, t1, -1
    sw t1, 0x114(zero)
    ret
