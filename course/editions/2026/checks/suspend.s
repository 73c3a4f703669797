# Suspends the machine with every register in use.

.include "../../shared/macros.s"

    fill 3
    suspend_until done
done:
    j done
failure:
    j failure
