# Adds up the numbers to 1,000, and checks the sum.

    li t0, 1000
    li t1, 0
add_next:
    add t1, t1, t0
    addi t0, t0, -1
    bnez t0, add_next
    li t0, 500500
    bne t1, t0, failure
    li a7, 0x0a000000
    li a6, 1
    ecall
failure:
    j failure
