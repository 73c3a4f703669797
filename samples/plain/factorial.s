# A user program with no kernel, as for RARS. Press F5, and type
# a number into the Debug Console.

    .data
question:
    .string "Factorial of? "
answer:
    .string "It is "

    .text
main:
    la   a0, question
    li   a7, 4                  # print string
    ecall
    li   a7, 5                  # read integer
    ecall
    jal  factorial
    mv   s0, a0

    la   a0, answer
    li   a7, 4
    ecall
    mv   a0, s0
    li   a7, 1                  # print integer
    ecall
    li   a0, '\n'
    li   a7, 11                 # print character
    ecall
    li   a7, 10                 # exit
    ecall

# a0 becomes its factorial. Delete a line that saves a register,
# and see what the run says.
factorial:
    addi sp, sp, -8
    sw   ra, 4(sp)
    sw   s0, 0(sp)
    mv   s0, a0
    li   a0, 1
    blez s0, done
    addi a0, s0, -1
    jal  factorial
    mul  a0, a0, s0
done:
    lw   s0, 0(sp)
    lw   ra, 4(sp)
    addi sp, sp, 8
    ret
