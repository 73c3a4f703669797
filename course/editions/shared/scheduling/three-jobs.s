# Creates three jobs, of which the second is the shortest and the first the longest.

.include "../macros.s"

    create job_a, 3000
    create job_b, 1000
    create dummy_job, 2000
    exit
