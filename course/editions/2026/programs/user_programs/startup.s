# Creates three jobs and ends. They should run in the order
# job_b, dummy_job, job_a.

    la a0, job_a
    li a1, 3000
    li a7, 0x0a000000
    li a6, 0
    ecall
    bltz a0, failure
    la a0, job_b
    li a1, 500
    li a7, 0x0a000000
    li a6, 0
    ecall
    bltz a0, failure
    la a0, dummy_job
    li a1, 1000
    li a7, 0x0a000000
    li a6, 0
    ecall
    bltz a0, failure
    li a7, 0x0a000000
    li a6, 1
    ecall
failure:
    j failure
