# Task 2.1: echoes keys by asking each device until it is ready.
# No interrupt is enabled, and there is no user program.

boot:
    la s0, keyboard_ready
    la s1, keyboard_data
    la s2, display_ready
    la s3, display_data

wait_for_key:
    lw t0, 0(s0)
    andi t0, t0, 1              # only the lowest bit is defined
    beqz t0, wait_for_key
    lbu a0, 0(s1)               # this clears the ready bit

wait_for_display:
    lw t0, 0(s2)
    andi t0, t0, 1
    beqz t0, wait_for_display   # a busy display would drop it
    sb a0, 0(s3)
    j wait_for_key
