# System calls. README.md has the task.

boot:
    # TODO: write the address of the handler to mtvec.
    # TODO: enter user_systemcalls in user mode, with mepc and
    #       mret.
    j boot

handler:
    # TODO: save the registers that you use, and look at mcause
    #       and a7.
    # TODO: print, waiting for terminal_ready before each
    #       character.
    # TODO: advance mepc, restore the registers, and return.
