# Scheduling by shortest time to completion. README.md has the
# task.

boot:
    # TODO: set up a table of processes, with startup in it.
    # TODO: install the handler, and enter startup in user mode.
    j boot

handler:
    # TODO: save the caller's registers, and update its
    #       remaining time.
    # TODO: create a process, or end the caller.
    # TODO: run the process with the least time left, or go to
    #       shutdown.
