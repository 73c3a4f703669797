# Makes both console calls with every register in use.

.include "../../shared/macros.s"

    fill 4
    li a0, 65
    syscall CONSOLE, 2
    syscall CONSOLE, 3
done:
    j done
