# Has about 2,000 of its 6,000 cycles left when it creates a job of 4,000.

.include "../macros.s"

    work 4000
    create job_b, 4000
    work 400
done:
    exit
