# s1 and s2 are the column and the row of the cursor, s3 is its colour,
# and s4 is the colour of the pixel that it hides.

begin:
    li s1, 15
    li s2, 15
    li s3, 0xffffff
    li s4, 0
    li s5, 31
    jal ra, locate #-first-cursor
    sw s3, 0(a1) #-first-cursor

next_key:
    jal ra, read_key
    jal ra, locate #-uncover
    sw s4, 0(a1) #-uncover

decode:
    li t0, 119
    beq a0, t0, up
    li t0, 97
    beq a0, t0, left
    li t0, 115
    beq a0, t0, down
    li t0, 100
    beq a0, t0, right
    li t0, 32 #-paint
    beq a0, t0, paint #-paint
    li t0, 114 #-colours
    beq a0, t0, red #-colours
    li t0, 103 #-colours
    beq a0, t0, green #-colours
    li t0, 98 #-colours
    beq a0, t0, blue #-colours
    j show

up:
    beqz s2, show #-low-edges
    addi s2, s2, -1
    j show

left:
    beqz s1, show #-low-edges
    addi s1, s1, -1
    j show

down:
    beq s2, s5, show #-high-edges
    addi s2, s2, 1
    j show

right:
    beq s1, s5, show #-high-edges
    addi s1, s1, 1
    j show

paint: #-paint
    jal ra, locate #-paint
    sw s3, 0(a1) #-paint
    j show #-paint

red: #-colours
    li t0, 0xff0000 #-colours
    xor s3, s3, t0 #-colours
    j show #-colours

green: #-colours
    li t0, 0xff00 #-colours
    xor s3, s3, t0 #-colours
    j show #-colours

blue: #-colours
    xori s3, s3, 255 #-colours

show:
    jal ra, locate
    lw s4, 0(a1) #-remember-pixel
    sw s3, 0(a1)
    j next_key

read_key:
    la t1, keyboard_ready
no_key:
    lw t2, 0(t1)
    andi t2, t2, 1
    beqz t2, no_key
    la t1, keyboard_data
    lbu a0, 0(t1)
    ret

locate:
    slli t1, s2, 5
    add t1, t1, s1
    slli t1, t1, 2
    la a1, display
    add a1, a1, t1
    ret
