# A paint program for the 2025 edition's pixel display.
# w, a, s and d move the brush, which leaves a trail. 1 to 7
# pick a colour, 0 the eraser, and c clears the screen.

    li s0, 16                   # the brush's column
    li s1, 16                   # its row
    li s2, 0xffffff             # its colour

draw:
    slli t0, s1, 5              # a row has 32 pixels ...
    add t0, t0, s0
    slli t0, t0, 2              # ... of 4 bytes each
    la t1, display
    add t0, t0, t1
    sw s2, 0(t0)

wait_for_key:
    la t0, keyboard_ready
    lw t0, 0(t0)
    andi t0, t0, 1
    beqz t0, wait_for_key
    la t0, keyboard_data
    lbu a0, 0(t0)

    addi t0, a0, -48            # a digit?
    sltiu t1, t0, 8
    bnez t1, pick_colour
    li t0, 99                   # c
    beq a0, t0, clear

    # d adds 1 to the column, and a takes 1 off
    addi t0, a0, -100
    seqz t0, t0
    add s0, s0, t0
    addi t0, a0, -97
    seqz t0, t0
    sub s0, s0, t0
    # s and w do the same for the row
    addi t0, a0, -115
    seqz t0, t0
    add s1, s1, t0
    addi t0, a0, -119
    seqz t0, t0
    sub s1, s1, t0
    andi s0, s0, 31             # the edges wrap around
    andi s1, s1, 31
    j draw

pick_colour:
    # the config puts the palette at 0x100
    slli t0, t0, 2
    lw s2, 0x100(t0)
    j draw

clear:
    la t0, display
    li t1, 4096
    add t1, t0, t1
clear_pixel:
    sw zero, 0(t0)
    addi t0, t0, 4
    bltu t0, t1, clear_pixel
    j draw
