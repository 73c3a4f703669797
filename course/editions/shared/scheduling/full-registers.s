# Creates job_a with every register in use.

.include "../macros.s"

    fill 1
    create job_a, 6000
    exit
