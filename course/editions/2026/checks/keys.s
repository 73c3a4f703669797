# Reads two keys.

.include "../../shared/macros.s"

    syscall CONSOLE, 3
    syscall CONSOLE, 3
done:
    j done
