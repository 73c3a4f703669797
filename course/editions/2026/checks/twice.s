# Prints after each of two suspensions.

.include "../../shared/macros.s"

    suspend_until first
first:
    li a0, 49
    syscall CONSOLE, 2
    work 100
    suspend_until second
second:
    li a0, 50
    syscall CONSOLE, 2
done:
    j done
failure:
    j failure
