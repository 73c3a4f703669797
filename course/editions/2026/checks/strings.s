# Prints two strings, and an empty one between them.

.include "../../shared/macros.s"

    li a0, 0x10001
    syscall CONSOLE, 4
    li a0, 0x10100
    syscall CONSOLE, 4
    li a0, 0x10200
    syscall CONSOLE, 4
done:
    j done
