# Prints zero and negative numbers.

.include "../../shared/macros.s"

    li a0, 0
    syscall CONSOLE, 5
    li a0, -5
    syscall CONSOLE, 5
    li a0, -100
    syscall CONSOLE, 5
done:
    j done
