# s0 and s1 are the column and the row of the cursor.
# s2 is its colour, and s3 is the colour of the pixel that it hides.

boot:
    li s0, 15
    li s1, 15
    li s2, 0xffffff
    li s3, 0

show:
    jal ra, pixel_address
    sw s2, 0(a0)

wait_key:
    la t0, keyboard_ready
    lw t0, 0(t0)
    andi t0, t0, 1
    beqz t0, wait_key
    la t0, keyboard_data
    lbu t3, 0(t0)

which_key:
    mv t4, s0
    mv t5, s1
    li t0, 119
    beq t3, t0, key_w
    li t0, 97
    beq t3, t0, key_a
    li t0, 115
    beq t3, t0, key_s
    li t0, 100
    beq t3, t0, key_d
    li t0, 32 #-paint
    beq t3, t0, key_space #-paint
    li t0, 114 #-colours
    beq t3, t0, key_r #-colours
    li t0, 103 #-colours
    beq t3, t0, key_g #-colours
    li t0, 98 #-colours
    beq t3, t0, key_b #-colours
    j wait_key #-other-keys

key_w:
    addi t5, t5, -1
    j move
key_a:
    addi t4, t4, -1
    j move
key_s:
    addi t5, t5, 1
    j move
key_d:
    addi t4, t4, 1

# The cursor goes to column t4 and row t5.
move:
    bltz t4, wait_key #-low-edges
    bltz t5, wait_key #-low-edges
    li t0, 31 #-high-edges
    bgt t4, t0, wait_key #-high-edges
    bgt t5, t0, wait_key #-high-edges
    jal ra, pixel_address #-uncover
    sw s3, 0(a0) #-uncover
    mv s0, t4
    mv s1, t5
    jal ra, pixel_address #-remember-pixel
    lw s3, 0(a0) #-remember-pixel
    j show

key_space: #-paint
    mv s3, s2 #-paint
    j wait_key #-paint

key_r: #-colours
    li t1, 0xff0000 #-colours
    j invert #-colours
key_g: #-colours
    li t1, 0xff00 #-colours
    j invert #-colours
key_b: #-colours
    li t1, 0xff #-colours
invert: #-colours
    xor s2, s2, t1 #-colours
    j show #-colours

# a0 becomes the address of the pixel at the cursor.
pixel_address:
    slli t0, s1, 5
    add t0, t0, s0
    slli t0, t0, 2
    la a0, display
    add a0, a0, t0
    ret
