# This kernel has console calls, a time call, and suspend to RAM.
# The handler's registers are at 0x600. A suspension keeps the address
# to resume at 0x640, the counters at 0x650, and registers at 0x680.

power_on:
    la t0, handle_trap
    csrw mtvec, t0
    la t0, user_suspend_to_ram
    csrw mepc, t0
    mret

handle_trap:
    csrw mscratch, t0
    sw t1, 0x600(zero)
    sw t2, 0x604(zero)
    sw t3, 0x608(zero)
    sw ra, 0x60c(zero)

by_extension:
    li t0, 0x4442434e
    beq a7, t0, console_ext
    li t0, 0x54494d45 #-time-call
    beq a7, t0, time_ext #-time-call
    li t0, 0x53555350
    beq a7, t0, suspend_ext

no_such_call:
    li a0, -2
    j return_to_caller

console_ext:
    li t0, 2
    beq a6, t0, write_byte
    li t0, 3
    beq a6, t0, read_byte
    j no_such_call

write_byte:
    la t3, terminal_data
    la t2, terminal_ready #-wait-for-terminal
    jal ra, await_device #-wait-for-terminal
    sw a0, 0(t3)
    li a0, 0 #-result
    j return_to_caller

read_byte:
    la t3, keyboard_data
    la t2, keyboard_ready #-wait-for-key
    jal ra, await_device #-wait-for-key
    lbu a1, 0(t3)
    li a0, 0 #-result
    j return_to_caller

time_ext: #-time-call
    li t0, 1 #-time-call
    bne a6, t0, no_such_call #-time-call
    mv t3, a1 #-time-call
    jal ra, store_counters #-time-call
    li a0, 0 #-time-call

return_to_caller:
    csrr t0, mepc
    addi t0, t0, 4
    csrw mepc, t0
    lw ra, 0x60c(zero)
    lw t3, 0x608(zero)
    lw t2, 0x604(zero)
    lw t1, 0x600(zero)
    csrr t0, mscratch
    mret

suspend_ext:
    bnez a6, no_such_call
    sw a1, 0x640(zero)
    sw sp, 0x680(zero) #-keep-registers
    sw s0, 0x684(zero) #-keep-registers
    sw s1, 0x688(zero) #-keep-registers
    sw s2, 0x68c(zero) #-keep-registers
    sw s3, 0x690(zero) #-keep-registers
    sw s4, 0x694(zero) #-keep-registers
    sw s5, 0x698(zero) #-keep-registers
    sw s6, 0x69c(zero) #-keep-registers
    sw s7, 0x6a0(zero) #-keep-registers
    sw s8, 0x6a4(zero) #-keep-registers
    sw s9, 0x6a8(zero) #-keep-registers
    sw s10, 0x6ac(zero) #-keep-registers
    sw s11, 0x6b0(zero) #-keep-registers
    li t3, 0x650 #-keep-counters
    jal ra, store_counters #-keep-counters
    j _suspend

_suspend:
    j _resume_from_suspend

_resume_from_suspend:
    la t0, handle_trap #-reinstall-handler
    csrw mtvec, t0 #-reinstall-handler
    li t3, 0x650 #-keep-counters
    jal ra, load_counters #-keep-counters
    lw sp, 0x680(zero) #-keep-registers
    lw s0, 0x684(zero) #-keep-registers
    lw s1, 0x688(zero) #-keep-registers
    lw s2, 0x68c(zero) #-keep-registers
    lw s3, 0x690(zero) #-keep-registers
    lw s4, 0x694(zero) #-keep-registers
    lw s5, 0x698(zero) #-keep-registers
    lw s6, 0x69c(zero) #-keep-registers
    lw s7, 0x6a0(zero) #-keep-registers
    lw s8, 0x6a4(zero) #-keep-registers
    lw s9, 0x6a8(zero) #-keep-registers
    lw s10, 0x6ac(zero) #-keep-registers
    lw s11, 0x6b0(zero) #-keep-registers
    # The reset has cleared MPP, so mret goes to user mode.
    lw t0, 0x640(zero)
    csrw mepc, t0
    li a0, 0
    mret

# This waits until the control port at t2 says ready.
await_device:
    lw t1, 0(t2)
    andi t1, t1, 1
    beqz t1, await_device
    ret

# This writes the six counter words at t3. If a high word changes
# meanwhile, it starts again.
store_counters:
    la t2, mtime
    lw t1, 4(t2)
    lw t0, 0(t2)
    sw t0, 0(t3)
    sw t1, 4(t3)
    lw t0, 4(t2)
    bne t0, t1, store_counters
    csrr t1, mcycleh
    csrr t0, mcycle
    sw t0, 8(t3)
    sw t1, 12(t3)
    csrr t0, mcycleh
    bne t0, t1, store_counters
    csrr t1, minstreth
    csrr t0, minstret
    sw t0, 16(t3)
    sw t1, 20(t3)
    csrr t0, minstreth
    bne t0, t1, store_counters
    ret

load_counters: #-keep-counters
    la t2, mtime #-keep-counters
    lw t0, 4(t3) #-keep-counters
    sw t0, 4(t2) #-keep-counters
    lw t0, 0(t3) #-keep-counters
    sw t0, 0(t2) #-keep-counters
    lw t0, 12(t3) #-keep-counters
    csrw mcycleh, t0 #-keep-counters
    lw t0, 8(t3) #-keep-counters
    csrw mcycle, t0 #-keep-counters
    lw t0, 20(t3) #-keep-counters
    csrw minstreth, t0 #-keep-counters
    lw t0, 16(t3) #-keep-counters
    csrw minstret, t0 #-keep-counters
    ret #-keep-counters
