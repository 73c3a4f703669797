# Makes six calls in about 60 cycles of its own, so it has nearly all of its 6,000 cycles left when it creates a job of
# 4,650. That leaves room for 180 cycles per trap which a kernel does not get to measure.

.include "../macros.s"

    li s0, 6
again:
    create dummy_job, 100000
    addi s0, s0, -1
    bnez s0, again
    create job_b, 4650
done:
    exit
