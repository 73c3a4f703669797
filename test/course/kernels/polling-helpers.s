# Two helpers, one of which calls a third.
    li sp, 0x100
main:
    jal ra, getchar
    jal ra, putchar
    j main
getchar:
    mv s1, ra
    la a1, keyboard_ready
    jal ra, await
    la t0, keyboard_data
    lw a0, 0(t0)
    jr s1
putchar:
    addi sp, sp, -4
    sw ra, 0(sp)
    la a1, display_ready
    jal ra, await
    la t0, display_data
    sw a0, 0(t0)
    lw ra, 0(sp)
    addi sp, sp, 4
    ret
await:
    lw t0, 0(a1)
    andi t0, t0, 1
    beqz t0, await
    ret
