# Switching processes. README.md has the task.

boot:
    # TODO: set up a control block for each program.
    # TODO: install the handler, set mtimecmp, and enable the
    #       timer interrupt in mie.
    # TODO: enter fibonacci in user mode.
    j boot

handler:
    # TODO: save the registers and mepc in the running process's
    #       block.
    # TODO: move mtimecmp, load the other process, and return.
