# The handler comes first, t0 waits in mscratch, and each call has its own way out.
    j start
handler:
    csrw mscratch, t0
    csrr t0, mepc
    addi t0, t0, 4
    csrw mepc, t0
    csrr t0, mcause
    xori t0, t0, 8
    bnez t0, quick
    li t0, 11
    beq a7, t0, character
    li t0, 4
    beq a7, t0, string
quick:
    csrr t0, mscratch
    mret
character:
    la t0, display_ready
    lb t0, 0(t0)
    andi t0, t0, 1
    beqz t0, character
    la t0, display_data
    sb a0, 0(t0)
    csrr t0, mscratch
    mret
string:
    li t0, 0xf0
    sw t1, 0(t0)
    sw t2, 4(t0)
    mv t2, a0
more:
    lbu t1, 0(t2)
    beqz t1, finished
poll:
    la t0, display_ready
    lw t0, 0(t0)
    andi t0, t0, 1
    beqz t0, poll
    la t0, display_data
    sw t1, 0(t0)
    addi t2, t2, 1
    j more
finished:
    li t0, 0xf0
    lw t1, 0(t0)
    lw t2, 4(t0)
    j quick
start:
    la t0, handler
    csrw mtvec, t0
    la t0, user_systemcalls
    csrw mepc, t0
    mret
