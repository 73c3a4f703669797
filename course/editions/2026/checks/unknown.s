# Makes a call of an unknown extension, and one of an unknown function.

.include "../../shared/macros.s"

    li a0, 0x10001
    syscall 0x12345678, 4
    li a0, 0x10001
    syscall CONSOLE, 9
done:
    j done
