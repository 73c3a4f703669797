# Looks at what a creation leaves in a0.

.include "../macros.s"

    create job_a, 1000
    la t0, job_a
    beq a0, t0, done
    li t0, ZERO_IS_SUCCESS
    beqz t0, failure
    bnez a0, failure
done:
    exit
