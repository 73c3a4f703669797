# Works a little, and ends.

.include "../macros.s"

    work 400
done:
    exit
