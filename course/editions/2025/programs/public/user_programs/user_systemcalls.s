# Prints a string and a character, once. It never sets sp.

    # initial_memory puts the string here
    li a0, 0x10000
    li a7, 4
    ecall
    li a0, 10
    li a7, 11
    ecall
done:
    j done
