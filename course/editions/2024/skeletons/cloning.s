# Task 4: up to eight processes in round robin, 300 cycles each,
# and two system calls. a7 says which one.
#   220  clone: a0 is the new id in the parent, which goes on
#        first, and 0 in the child; -1 if there is no room
#   172  getpid: a0 is the id of the caller. Ids start at 1.
# Data memory 0x0-0xfff is yours.

boot:
    # TODO: set up the first process, the handler and the timer.
    # TODO: enter selfcloning in user mode.
    j boot

handler:
    # TODO: tell the timer interrupt from a system call, and
    #       serve each.
