# Task 2.1: show each key on the display, without interrupts.

boot:
    # TODO: wait for keyboard_ready, and read keyboard_data.
    # TODO: wait for display_ready, and write display_data.
    j boot
