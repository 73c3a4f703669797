# Has about 5,000 of its 6,000 cycles left when it creates a job of 3,000.

.include "../macros.s"

    fill 2
    work 1000
    create job_b, 3000
    work 400
done:
    exit
