# Prints three characters.

.include "../../shared/macros.s"

    li a0, 111
    syscall CONSOLE, 2
    li a0, 107
    syscall CONSOLE, 2
    li a0, 10
    syscall CONSOLE, 2
done:
    j done
