# Only passes the time.

    li t0, 490
count:
    addi t0, t0, -1
    bnez t0, count
    li a7, 0x0a000000
    li a6, 1
    ecall
failure:
    j failure
