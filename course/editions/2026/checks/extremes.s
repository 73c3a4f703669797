# Prints the largest number and the smallest.

.include "../../shared/macros.s"

    li a0, 2147483647
    syscall CONSOLE, 5
    li a0, -2147483648
    syscall CONSOLE, 5
done:
    j done
