# Task 3: run fibonacci and factorial in turn, about 300 cycles
# each.
# Any two programs have to work, so all registers count. Data
# memory 0x0-0xfff is yours.

boot:
    # TODO: set up a control block for each program.
    # TODO: install the handler, set mtimecmp, and enable the
    #       timer interrupt in mie.
    # TODO: enter the first program in user mode.
    j boot

handler:
    # TODO: save the registers and mepc in the running process's
    #       block.
    # TODO: move mtimecmp, and clear the pending bit in mip.
    # TODO: load the other process, and return.
