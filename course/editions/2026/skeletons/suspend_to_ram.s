# Suspend to RAM. README.md has the task.

boot:
    # TODO: install the handler, and enter user_suspend_to_ram
    #       in user mode.
    j boot

handler:
    # TODO: serve the console calls and the time call.
    # TODO: to suspend, save the registers, CSRs and counters,
    #       and jump to a label _suspend.
    # TODO: after that label, at _resume_from_suspend, restore
    #       them, and resume the caller at its a1.
