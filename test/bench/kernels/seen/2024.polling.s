# Keys go through a queue of 16 bytes at 0x200, so that the loop never stands still.
# x8 is the index for writing, and x9 the index for reading.

start:
    la x18, keyboard_ready
    la x19, keyboard_data
    la x20, display_ready
    la x21, display_data
    addi x8, x0, 0
    addi x9, x0, 0

poll_keyboard:
    lw x5, 0(x18) #-key-ready
    andi x5, x5, 1 #-key-ready
    beq x5, x0, poll_display #-key-ready
    lw x6, 0(x19)
    addi x7, x8, 1
    andi x7, x7, 15
    beq x7, x9, poll_display
    sb x6, 512(x8)
    addi x8, x7, 0 #-advance-write

poll_display:
    beq x8, x9, poll_keyboard #-empty
    lw x5, 0(x20) #-display-ready
    andi x5, x5, 1 #-display-ready
    beq x5, x0, poll_keyboard #-display-ready
    lbu x6, 512(x9)
    sw x6, 0(x21)
    addi x9, x9, 1
    andi x9, x9, 15 #-wrap
    jal x0, poll_keyboard
