# Runs through a loop that needs no register.

loop:
    nop
    nop
    j loop
