# Saves every register at every call: word 0 is the pc, and word n the register xn.

    la t0, user_suspend_to_ram
    sw t0, 0(zero)
    j install
handler:
    sw ra, 4(zero)
    sw sp, 8(zero)
    sw gp, 12(zero)
    sw tp, 16(zero)
    sw t0, 20(zero)
    sw t1, 24(zero)
    sw t2, 28(zero)
    sw s0, 32(zero)
    sw s1, 36(zero)
    sw a0, 40(zero)
    sw a1, 44(zero)
    sw a2, 48(zero)
    sw a3, 52(zero)
    sw a4, 56(zero)
    sw a5, 60(zero)
    sw a6, 64(zero)
    sw a7, 68(zero)
    sw s2, 72(zero)
    sw s3, 76(zero)
    sw s4, 80(zero)
    sw s5, 84(zero)
    sw s6, 88(zero)
    sw s7, 92(zero)
    sw s8, 96(zero)
    sw s9, 100(zero)
    sw s10, 104(zero)
    sw s11, 108(zero)
    sw t3, 112(zero)
    sw t4, 116(zero)
    sw t5, 120(zero)
    sw t6, 124(zero)
    csrr t0, mepc
    addi t0, t0, 4
    sw t0, 0(zero)
    sw zero, 40(zero)
    li t0, 0x4442434e
    beq a7, t0, console
    li t0, 0x53555350
    beq a7, t0, suspend
    jal ra, write_time
    j resume
console:
    li t0, 2
    beq a6, t0, print
read:
    la t0, keyboard_ready
    lw t0, 0(t0)
    andi t0, t0, 1
    beqz t0, read
    la t0, keyboard_data
    lbu a0, 0(t0)
    sw a0, 44(zero)
    j resume
print:
    mv t0, a0
    jal ra, put
    j resume
suspend:
    sw a1, 0(zero)
    li a1, 0x100
    jal ra, write_time
_suspend:
    nop
_resume_from_suspend:
    la t1, mtime
    lw t0, 256(zero)
    sw t0, 0(t1)
    lw t0, 260(zero)
    sw t0, 4(t1)
    lw t0, 264(zero)
    csrw mcycle, t0
    lw t0, 268(zero)
    csrw mcycleh, t0
    lw t0, 272(zero)
    csrw minstret, t0
    lw t0, 276(zero)
    csrw minstreth, t0
install:
    la t0, handler
    csrw mtvec, t0
resume:
    lw t0, 0(zero)
    csrw mepc, t0
    lw ra, 4(zero)
    lw sp, 8(zero)
    lw gp, 12(zero)
    lw tp, 16(zero)
    lw t0, 20(zero)
    lw t1, 24(zero)
    lw t2, 28(zero)
    lw s0, 32(zero)
    lw s1, 36(zero)
    lw a0, 40(zero)
    lw a1, 44(zero)
    lw a2, 48(zero)
    lw a3, 52(zero)
    lw a4, 56(zero)
    lw a5, 60(zero)
    lw a6, 64(zero)
    lw a7, 68(zero)
    lw s2, 72(zero)
    lw s3, 76(zero)
    lw s4, 80(zero)
    lw s5, 84(zero)
    lw s6, 88(zero)
    lw s7, 92(zero)
    lw s8, 96(zero)
    lw s9, 100(zero)
    lw s10, 104(zero)
    lw s11, 108(zero)
    lw t3, 112(zero)
    lw t4, 116(zero)
    lw t5, 120(zero)
    lw t6, 124(zero)
    mret
write_time:
    la t1, mtime
    lw t0, 0(t1)
    sw t0, 0(a1)
    lw t0, 4(t1)
    sw t0, 4(a1)
    csrr t0, mcycle
    sw t0, 8(a1)
    csrr t0, mcycleh
    sw t0, 12(a1)
    csrr t0, minstret
    sw t0, 16(a1)
    csrr t0, minstreth
    sw t0, 20(a1)
    ret
put:
    la t1, terminal_ready
    lw t1, 0(t1)
    andi t1, t1, 1
    beqz t1, put
    la t1, terminal_data
    sb t0, 0(t1)
    ret
