# The living processes form a list, sorted by their remaining time, and
# its first one runs. Address 8 holds that list, and address 12 the list
# of free nodes. Address 16 holds mcycle from the last mret.
# A node has 144 bytes: the pc, x1 to x31, the link at 128, and the
# remaining time at 132. The node at 256 is only for startup.

initialise:
    la t0, trap
    csrw mtvec, t0
    li a2, 400
    li s4, 8
more_nodes:
    jal ra, release
    addi a2, a2, 144
    addi s4, s4, -1
    bgtz s4, more_nodes
    li a2, 256
    la t0, startup
    sw t0, 0(a2)
    sw zero, 132(a2)
    jal ra, insert
    j run_first

trap:
    csrw mscratch, t0
    csrr t0, mcycle
    sw t0, 20(zero)
    lw t0, 8(zero)
    sw ra, 4(t0)
    sw sp, 8(t0)
    sw gp, 12(t0)
    sw tp, 16(t0)
    sw t1, 24(t0)
    sw t2, 28(t0)
    sw s0, 32(t0)
    sw s1, 36(t0)
    sw a0, 40(t0)
    sw a1, 44(t0)
    sw a2, 48(t0)
    sw a3, 52(t0)
    sw a4, 56(t0)
    sw a5, 60(t0)
    sw a6, 64(t0)
    sw a7, 68(t0)
    sw s2, 72(t0)
    sw s3, 76(t0)
    sw s4, 80(t0)
    sw s5, 84(t0)
    sw s6, 88(t0)
    sw s7, 92(t0)
    sw s8, 96(t0)
    sw s9, 100(t0)
    sw s10, 104(t0)
    sw s11, 108(t0)
    sw t3, 112(t0)
    sw t4, 116(t0)
    sw t5, 120(t0)
    sw t6, 124(t0)
    mv s2, t0
    csrr t0, mscratch
    sw t0, 20(s2)
    csrr t0, mepc
    addi t0, t0, 4 #-advance-pc
    sw t0, 0(s2)

account: #-remaining-time
    lw t0, 20(zero) #-remaining-time
    lw t1, 16(zero) #-remaining-time
    sub t0, t0, t1 #-remaining-time
    addi t0, t0, -6             # Six of the cycles were the kernel's. #-remaining-time
    lw t1, 132(s2) #-remaining-time
    sltu t2, t1, t0             # An overdue process stays at 0. #-remaining-time
    addi t2, t2, -1 #-remaining-time
    sub t1, t1, t0 #-remaining-time
    and t1, t1, t2 #-remaining-time
    sw t1, 132(s2) #-remaining-time

dispatch:
    lui t0, 0xa000
    bne a7, t0, bad_call
    beqz a6, create
    addi t0, a6, -1
    beqz t0, quit

bad_call:
    li t0, -2
    sw t0, 40(s2)
    j run_first

create:
    lw s3, 12(zero)
    beqz s3, no_room #-no-room
    lw t0, 128(s3)
    sw t0, 12(zero)
    addi t1, s2, 124 #-copy-registers
    addi t2, s3, 124 #-copy-registers
copy_down: #-copy-registers
    lw t0, 0(t1) #-copy-registers
    sw t0, 0(t2) #-copy-registers
    addi t1, t1, -4 #-copy-registers
    addi t2, t2, -4 #-copy-registers
    bne t1, s2, copy_down #-copy-registers
    sw a0, 0(s3)
    sw a1, 132(s3) #-estimate
    mv a2, s3
    jal ra, insert
    sw zero, 40(s2)
    j run_first

no_room: #-no-room
    li t0, -1 #-no-room
    sw t0, 40(s2) #-no-room
    j run_first #-no-room

quit:
    lw s3, 128(s2)
    li t0, 256 #-free-node
    beq s2, t0, unlink #-free-node
    mv a2, s2 #-free-node
    jal ra, release #-free-node
unlink: #-free-node
    sw s3, 8(zero)
    beqz s3, shutdown #-shutdown

run_first:
    lw t0, 8(zero)
    lw t1, 0(t0)
    csrw mepc, t1
    lw t1, 20(t0)
    csrw mscratch, t1
    lw ra, 4(t0)
    lw sp, 8(t0)
    lw gp, 12(t0)
    lw tp, 16(t0)
    lw t1, 24(t0)
    lw t2, 28(t0)
    lw s0, 32(t0)
    lw s1, 36(t0)
    lw a0, 40(t0)
    lw a1, 44(t0)
    lw a2, 48(t0)
    lw a3, 52(t0)
    lw a4, 56(t0)
    lw a5, 60(t0)
    lw a6, 64(t0)
    lw a7, 68(t0)
    lw s2, 72(t0)
    lw s3, 76(t0)
    lw s4, 80(t0)
    lw s5, 84(t0)
    lw s6, 88(t0)
    lw s7, 92(t0)
    lw s8, 96(t0)
    lw s9, 100(t0)
    lw s10, 104(t0)
    lw s11, 108(t0)
    lw t3, 112(t0)
    lw t4, 116(t0)
    lw t5, 120(t0)
    lw t6, 124(t0)
    csrr t0, mcycle
    sw t0, 16(zero)
    csrr t0, mscratch
    mret

shutdown: #-shutdown
    j shutdown #-shutdown

# The node a2 goes behind every node that has no more time left than it.
insert:
    lw t3, 132(a2)
    li t0, 8
walk:
    lw t1, 0(t0)
    beqz t1, link
    lw t2, 132(t1)
    bltu t3, t2, link
    addi t0, t1, 128
    j walk
link:
    sw t1, 128(a2)
    sw a2, 0(t0)
    ret

release:
    lw t0, 12(zero)
    sw t0, 128(a2)
    sw a2, 12(zero)
    ret
