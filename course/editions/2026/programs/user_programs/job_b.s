# Checks that it has started with its creator's a1, and counts
# down.

    li t0, 500
    bne a1, t0, failure
    li t0, 240
count:
    addi t0, t0, -1
    bnez t0, count
    li a7, 0x0a000000
    li a6, 1
    ecall
failure:
    j failure
