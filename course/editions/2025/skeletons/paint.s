# Paint. README.md has the task.

boot:
    # TODO: show the cursor.
    # TODO: wait for a key, by keyboard_ready and keyboard_data.
    # TODO: move, paint or change the colour, and wait for the
    #       next key.
    j boot
