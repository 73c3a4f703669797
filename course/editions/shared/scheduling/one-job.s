# Creates job_a, and ends.

.include "../macros.s"

    create job_a, 6000
    exit
