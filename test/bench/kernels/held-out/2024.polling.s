// Keys wait in eight bytes at 0x200 until the display takes them.
// x20 is the index to write, and x21 is the index to read.

init:
    la x16, keyboard_ready
    la x17, keyboard_data
    la x18, display_ready
    la x19, display_data
    addi x20, x0, 0
    addi x21, x0, 0

input:
    lw x5, 0(x16) #-key-ready
    andi x5, x5, 1 #-key-ready
    beq x5, x0, output #-key-ready
    lbu x6, 0(x17)
    addi x7, x20, 1
    andi x7, x7, 7
    beq x7, x21, output
    sb x6, 512(x20)
    add x20, x7, x0

output:
    beq x20, x21, input #-queue-empty
    lw x5, 0(x18) #-display-ready
    andi x5, x5, 1 #-display-ready
    beq x5, x0, input #-display-ready
    lbu x6, 512(x21)
    sb x6, 0(x19)
    addi x21, x21, 1
    andi x21, x21, 7
    jal x0, input #-repeat
