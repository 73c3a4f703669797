# Changes every register, and ends.

.include "../macros.s"

    fill 3
done:
    exit
