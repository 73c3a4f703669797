# Creates its successor and ends, twenty times over. Each finds its creator's a1, which counts them.

.include "../macros.s"

    li t0, 6020
    beq a1, t0, done
    la a0, job_a
    addi a1, a1, 1
    syscall CREATE_A7, CREATE_A6
    bltz a0, failure
    j end
done:
    nop
end:
    exit
