# Prints some plain numbers.

.include "../../shared/macros.s"

    li a0, 7
    syscall CONSOLE, 5
    li a0, 1203
    syscall CONSOLE, 5
    li a0, 90
    syscall CONSOLE, 5
done:
    j done
