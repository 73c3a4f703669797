# Creates three jobs and ends. They should run in the order job_b, dummy_job, job_a.

    la a0, job_a
    li a1, 3000
    li a7, 221
    ecall
    bltz a0, failure
    la a0, job_b
    li a1, 500
    li a7, 221
    ecall
    bltz a0, failure
    la a0, dummy_job
    li a1, 1000
    li a7, 221
    ecall
    bltz a0, failure
    li a7, 93
    ecall
failure:
    j failure
