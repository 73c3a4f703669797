# The cursor is in s0 and s1, its colour in s2, the pixel under it in s3, and the string that plays in s4.

    li s0, 15
    li s1, 15
    li s2, 0xffffff
arrive:
    slli t0, s1, 7
    slli t1, s0, 2
    add t0, t0, t1
    la t1, display
    add s5, t0, t1
    lw s3, 0(s5)
show:
    sw s2, 0(s5)
    beqz s4, wait
    lbu a0, 0(s4)
    addi s4, s4, 1
    bnez a0, act
    li s4, 0
wait:
    la t0, keyboard_ready
    lw t0, 0(t0)
    andi t0, t0, 1
    beqz t0, wait
    la t0, keyboard_data
    lbu a0, 0(t0)
act:
    li t1, 31
    li t0, 119
    beq a0, t0, up
    li t0, 97
    beq a0, t0, left
    li t0, 115
    beq a0, t0, down
    li t0, 100
    beq a0, t0, right
    li t0, 32
    beq a0, t0, paint
    li t0, 112
    beq a0, t0, pick
    li t0, 109
    beq a0, t0, mix
    li t0, 49
    beq a0, t0, play
    li t1, 0xff0000
    li t0, 114
    beq a0, t0, invert
    li t1, 0xff00
    li t0, 103
    beq a0, t0, invert
    li t1, 0xff
    li t0, 98
    bne a0, t0, show
invert:
    xor s2, s2, t1
    j show
up:
    beqz s1, show
    addi s1, s1, -1
    j leave
left:
    beqz s0, show
    addi s0, s0, -1
    j leave
down:
    beq s1, t1, show
    addi s1, s1, 1
    j leave
right:
    beq s0, t1, show
    addi s0, s0, 1
leave:
    sw s3, 0(s5)
    j arrive
paint:
    mv s3, s2
    j show
pick:
    mv s2, s3
    j show
mix:
    xor t0, s2, s3
    li t1, 0xfefefe
    and t0, t0, t1
    srli t0, t0, 1
    and s2, s2, s3
    add s2, s2, t0
    j show
play:
    li s4, 0x10000
    j show
