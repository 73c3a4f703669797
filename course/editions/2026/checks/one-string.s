# Prints one string.

.include "../../shared/macros.s"

    li a0, 0x10001
    syscall CONSOLE, 4
done:
    j done
