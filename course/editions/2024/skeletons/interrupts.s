# Task 2.2 (bonus): show each key on the display from an
# interrupt handler, while fibonacci runs.
# Keys wait in a buffer of 16 bytes. Data memory 0x0-0xfff is
# yours.

boot:
    # TODO: install the handler, and enable external interrupts
    #       in mie.
    # TODO: enter fibonacci in user mode.
    j boot

handler:
    # TODO: save the registers that you use, and clear the
    #       pending bit in mip.
    # TODO: put a waiting key into the buffer, and give a ready
    #       display the next character.
    # TODO: restore the registers, and return.
