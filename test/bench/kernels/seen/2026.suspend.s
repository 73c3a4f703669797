# Suspend to RAM.
# Every call saves t0, t1, t2 and ra at 0x100 to 0x10f.
# A suspension also saves the address to resume at 0x200, and sp, gp, tp and the s registers after it.
# The six time words sleep at 0x280.

boot:
    la t0, handler
    csrw mtvec, t0
    la t0, user_suspend_to_ram
    csrw mepc, t0
    mret

handler:
    sw t0, 256(zero)
    sw t1, 260(zero)
    sw t2, 264(zero)
    sw ra, 268(zero)

decode:
    csrr t0, mcause
    li t1, 8
    bne t0, t1, back
    li t0, 0x4442434e
    beq a7, t0, ext_console
    li t0, 0x54494d45
    beq a7, t0, ext_time
    li t0, 0x53555350
    beq a7, t0, ext_suspend
    j unknown
ext_console:
    li t0, 2
    beq a6, t0, write_byte
    li t0, 3 #-read-key
    beq a6, t0, read_byte #-read-key
unknown:
    li a0, -2
    j back

write_byte:
    la t0, terminal_ready #-wait
    jal ra, await #-wait
    la t0, terminal_data
    sw a0, 0(t0)
    j ok

read_byte: #-read-key
    la t0, keyboard_ready #-read-key
    jal ra, await #-read-key
    la t0, keyboard_data #-read-key
    lbu a1, 0(t0) #-read-key
    j ok #-read-key

ext_time:
    li t0, 1
    bne a6, t0, unknown
    jal ra, store_clocks

ok:
    li a0, 0 #-result
back:
    csrr t0, mepc
    addi t0, t0, 4
    csrw mepc, t0
    lw t0, 256(zero)
    lw t1, 260(zero)
    lw t2, 264(zero)
    lw ra, 268(zero)
    mret

ext_suspend:
    bnez a6, unknown
    sw a1, 512(zero)
    sw sp, 516(zero) #-keep-sp
    sw gp, 520(zero)
    sw tp, 524(zero)
    sw s0, 528(zero)
    sw s1, 532(zero)
    sw s2, 536(zero)
    sw s3, 540(zero)
    sw s4, 544(zero)
    sw s5, 548(zero)
    sw s6, 552(zero)
    sw s7, 556(zero)
    sw s8, 560(zero)
    sw s9, 564(zero)
    sw s10, 568(zero)
    sw s11, 572(zero)
    li a1, 0x280
    jal ra, store_clocks
    j _suspend

# The machine resets here, and only data memory is left.
_suspend:
    j _resume_from_suspend

_resume_from_suspend:
    # The reset has cleared mtvec. #-reinstall-handler
    la t0, handler #-reinstall-handler
    csrw mtvec, t0 #-reinstall-handler
    # Each high word goes first, while the low word is too small to carry. #-restore-time
    la t0, mtime #-restore-time
    lw t1, 644(zero) #-restore-time
    sw t1, 4(t0) #-restore-time
    lw t1, 640(zero) #-restore-time
    sw t1, 0(t0) #-restore-time
    lw t1, 652(zero) #-restore-counters
    csrw mcycleh, t1 #-restore-counters
    lw t1, 648(zero) #-restore-counters
    csrw mcycle, t1 #-restore-counters
    lw t1, 660(zero) #-restore-counters
    csrw minstreth, t1 #-restore-counters
    lw t1, 656(zero) #-restore-counters
    csrw minstret, t1 #-restore-counters
    lw sp, 516(zero) #-keep-sp
    lw gp, 520(zero)
    lw tp, 524(zero)
    lw s0, 528(zero)
    lw s1, 532(zero)
    lw s2, 536(zero)
    lw s3, 540(zero)
    lw s4, 544(zero)
    lw s5, 548(zero)
    lw s6, 552(zero)
    lw s7, 556(zero)
    lw s8, 560(zero)
    lw s9, 564(zero)
    lw s10, 568(zero)
    lw s11, 572(zero)
    lw a1, 512(zero)
    csrw mepc, a1
    li a0, 0
    mret

# This waits until the control port at t0 is ready.
await:
    lw t1, 0(t0)
    andi t1, t1, 1
    beqz t1, await
    ret

# This writes the three counters at a1. A counter is read again if its high word has changed meanwhile.
store_clocks:
    la t2, mtime
    lw t1, 4(t2)
    lw t0, 0(t2)
    lw t2, 4(t2)
    bne t1, t2, store_clocks
    sw t0, 0(a1)
    sw t1, 4(a1)
store_cycles:
    csrr t1, mcycleh
    csrr t0, mcycle
    csrr t2, mcycleh
    bne t1, t2, store_cycles
    sw t0, 8(a1)
    sw t1, 12(a1)
store_retired:
    csrr t1, minstreth
    csrr t0, minstret
    csrr t2, minstreth
    bne t1, t2, store_retired
    sw t0, 16(a1)
    sw t1, 20(a1)
    ret
