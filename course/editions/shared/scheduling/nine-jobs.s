# Tries to create nine jobs. The first SURE_PLACES have to succeed, and the ninth has to fail.

.include "../macros.s"

    li s0, 0
again:
    create job_a, 1000
    addi s0, s0, 1
    li t0, 9
    beq s0, t0, ninth
    li t0, SURE_PLACES
    bgt s0, t0, again
    bltz a0, failure
    j again
ninth:
    li t0, -1
    bne a0, t0, failure
done:
    exit
