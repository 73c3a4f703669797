# System calls with a buffer. README.md has the task.

boot:
    # TODO: install the handler, and enter user_systemcalls in
    #       user mode.
    j boot

handler:
    # TODO: for a call: put its text in the buffer, and enable
    #       the external interrupt.
    # TODO: for an interrupt: show one character, or disable the
    #       interrupt if none is left.
