# Task 1: system calls. a7 says which one.
#   11  prints the character in a0
#    4  prints the string at a0, up to its zero byte
# Any other call or exception returns with nothing changed. Data
# memory 0x0-0xff is yours.

boot:
    # TODO: write the address of the handler to mtvec.
    # TODO: enter user_systemcalls in user mode, with mepc and
    #       mret.
    j boot

handler:
    # TODO: save the registers that you use, and look at mcause
    #       and a7.
    # TODO: print, waiting for display_ready before each
    #       character.
    # TODO: advance mepc, restore the registers, and return.
