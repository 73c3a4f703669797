# The picture is kept at 0x2000, and the cursor is an offset into it, in s0. Each key is a call.

    li sp, 0x1000
    li s0, 1980
    li s1, 0xffffff
    li s2, 0x2000
    la s3, display
    jal ra, draw
main:
    la t0, keyboard_ready
    lw t0, 0(t0)
    andi t0, t0, 1
    beqz t0, main
    la t0, keyboard_data
    lbu a0, 0(t0)
    li t0, 49
    beq a0, t0, play
    jal ra, press
    j main
play:
    li s4, 0x10000
next:
    lbu a0, 0(s4)
    beqz a0, main
    jal ra, press
    addi s4, s4, 1
    j next
press:
    add t2, s2, s0
    lw t3, 0(t2)
    add t0, s3, s0
    sw t3, 0(t0)
    andi t4, s0, 124
    srli t5, s0, 7
    addi t0, a0, -119
    bnez t0, not_up
    beqz t5, draw
    addi s0, s0, -128
not_up:
    addi t0, a0, -115
    bnez t0, not_down
    slti t0, t5, 31
    slli t0, t0, 7
    add s0, s0, t0
not_down:
    addi t0, a0, -97
    bnez t0, not_left
    beqz t4, draw
    addi s0, s0, -4
not_left:
    addi t0, a0, -100
    bnez t0, not_right
    slti t0, t4, 124
    slli t0, t0, 2
    add s0, s0, t0
not_right:
    addi t0, a0, -32
    bnez t0, not_space
    sw s1, 0(t2)
not_space:
    addi t0, a0, -112
    bnez t0, not_pick
    mv s1, t3
not_pick:
    addi t0, a0, -109
    beqz t0, mix
    li t1, 255
    addi t0, a0, -98
    beqz t0, invert
    slli t1, t1, 8
    addi t0, a0, -103
    beqz t0, invert
    slli t1, t1, 8
    addi t0, a0, -114
    bnez t0, draw
invert:
    xor s1, s1, t1
draw:
    add t0, s3, s0
    sw s1, 0(t0)
    ret
mix:
    li t4, 0xff0000
    li t5, 0
channel:
    and t0, s1, t4
    and t1, t3, t4
    add t0, t0, t1
    srli t0, t0, 1
    and t0, t0, t4
    or t5, t5, t0
    srli t4, t4, 8
    bnez t4, channel
    mv s1, t5
    j draw
