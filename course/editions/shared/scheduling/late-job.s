# Creates job_a, and takes its time before it ends. That time is not job_a's.

.include "../macros.s"

    create job_a, 6000
    work 5000
    exit
