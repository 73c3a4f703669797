# Prints a string again and again, each time after the last has appeared.

.include "../../shared/macros.s"

    .rept 8
    li a0, 0x10001
    syscall CONSOLE, 4
    work 8000
    .endr
done:
    j done
