# Paint with the keys p, m and 1.
# The picture without the cursor is kept at 0x2000, laid out like the display.
# s1 is the offset of the cursor in both, 4x + 128y, and s2 is its colour.
# s4 is the address of the display, and s5 that of the picture.

boot:
    li sp, 0x1000
    la s4, display
    li s5, 0x2000
    li s1, 1980                 # This is (15, 15).
    li s2, 0xffffff
    add t0, s4, s1
    sw s2, 0(t0)

main:
    jal ra, get_key
    li t0, 49 #-play
    beq a0, t0, play #-play
    jal ra, do_key
    j main

# Each character of the string is handled like a key. #-play
play: #-play
    li s6, 0x10000 #-play
play_next: #-play
    lbu a0, 0(s6) #-play
    beqz a0, main #-play
    jal ra, do_key #-play
    addi s6, s6, 1 #-play
    j play_next #-play

# This waits for a key, and gives it in a0.
get_key:
    la t1, keyboard_ready
no_key:
    lw t0, 0(t1)
    andi t0, t0, 1
    beqz t0, no_key
    la t1, keyboard_data
    lw a0, 0(t1)
    andi a0, a0, 255
    ret

# This carries out the key in a0. Meanwhile t5 points into the picture, and t6 is the pixel there.
do_key:
    addi sp, sp, -4
    sw ra, 0(sp)
    add t5, s5, s1
    lw t6, 0(t5)
    add t0, s4, s1 #-uncover
    sw t6, 0(t0) #-uncover
    jal ra, step
    jal ra, toggle #-colours
    addi t0, a0, -32 #-paint
    bnez t0, not_space #-paint
    sw s2, 0(t5) #-paint
not_space: #-paint
    addi t0, a0, -112 #-pick
    bnez t0, not_p #-pick
    mv s2, t6 #-pick
not_p: #-pick
    addi t0, a0, -109 #-mix
    bnez t0, not_m #-mix
    mv a1, t6 #-mix
    jal ra, mix #-mix
not_m: #-mix
    add t0, s4, s1
    sw s2, 0(t0)
    lw ra, 0(sp)
    addi sp, sp, 4
    ret

# This moves the cursor if a0 is w, a, s or d, and there is room.
step:
    andi t1, s1, 124            # This is 4x.
    srli t2, s1, 7              # This is y.
    li t0, 119
    bne a0, t0, not_w
    beqz t2, stepped
    addi s1, s1, -128
not_w:
    li t0, 97
    bne a0, t0, not_a
    beqz t1, stepped
    addi s1, s1, -4
not_a:
    li t0, 115
    bne a0, t0, not_s
    li t0, 31
    beq t2, t0, stepped
    addi s1, s1, 128
not_s:
    li t0, 100
    bne a0, t0, stepped
    li t0, 124
    beq t1, t0, stepped
    addi s1, s1, 4
stepped:
    ret

# This inverts a channel if a0 is b, g or r. #-colours
toggle: #-colours
    li t1, 255 #-colours
    li t0, 98 #-colours
    beq a0, t0, flip #-colours
    slli t1, t1, 8 #-colours
    li t0, 103 #-colours
    beq a0, t0, flip #-colours
    slli t1, t1, 8 #-colours
    li t0, 114 #-colours
    beq a0, t0, flip #-colours
    ret #-colours
flip: #-colours
    xor s2, s2, t1 #-colours
    ret #-colours

# The cursor gets the mean of its colour and a1, one channel after the other. #-mix
mix: #-mix
    li t0, 255 #-mix
    li t3, 0 #-mix
    li t4, 3 #-mix
mix_channel: #-mix
    and t1, s2, t0 #-mix
    and t2, a1, t0 #-mix
    add t1, t1, t2 #-mix
    srli t1, t1, 1 #-mix
    and t1, t1, t0 #-mix
    or t3, t3, t1 #-mix
    slli t0, t0, 8 #-mix
    addi t4, t4, -1 #-mix
    bnez t4, mix_channel #-mix
    mv s2, t3 #-mix
    ret #-mix
