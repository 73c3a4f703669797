# Task 4: round robin with clone and getpid.
# Every trap puts the pc and the 31 registers in a frame at 0x80 to 0xff.
# A switch copies that frame to the block of one process, and the block of the next one into it.
# Process n has its block at 0x100 + 128 * n, for n from 1 to 8.
# The word at 0x10 is the id of the running process, and the word at 0x14 is the number of processes.

boot:
    li t0, 1
    sw t0, 16(zero)
    sw t0, 20(zero)
    la t0, selfcloning
    sw t0, 128(zero)
    la t0, trap
    csrw mtvec, t0
    li t0, 0x80
    csrw mie, t0
    jal ra, start_slice
    j resume

trap:
    sw ra, 132(zero)
    sw sp, 136(zero)
    sw gp, 140(zero)
    sw tp, 144(zero)
    sw t0, 148(zero)
    sw t1, 152(zero)
    sw t2, 156(zero)
    sw s0, 160(zero)
    sw s1, 164(zero)
    sw a0, 168(zero)
    sw a1, 172(zero)
    sw a2, 176(zero)
    sw a3, 180(zero)
    sw a4, 184(zero)
    sw a5, 188(zero)
    sw a6, 192(zero)
    sw a7, 196(zero)
    sw s2, 200(zero)
    sw s3, 204(zero)
    sw s4, 208(zero)
    sw s5, 212(zero)
    sw s6, 216(zero)
    sw s7, 220(zero)
    sw s8, 224(zero)
    sw s9, 228(zero)
    sw s10, 232(zero)
    sw s11, 236(zero)
    sw t3, 240(zero)
    sw t4, 244(zero)
    sw t5, 248(zero)
    sw t6, 252(zero)
    csrr t0, mepc
    sw t0, 128(zero)

find_cause:
    # From here on, s0 is the running id and s1 is the number of processes.
    lw s0, 16(zero)
    lw s1, 20(zero)
    csrr t1, mcause
    bltz t1, tick
    addi t0, t0, 4 #-advance-mepc
    sw t0, 128(zero) #-advance-mepc
    li t2, 8
    bne t1, t2, resume
    li t2, 220
    beq a7, t2, clone
    li t2, 172 #-getpid
    beq a7, t2, getpid #-getpid
    j resume

getpid: #-getpid
    sw s0, 168(zero) #-getpid
    j resume #-getpid

clone:
    li t0, 8 #-limit
    bge s1, t0, no_room #-limit
    addi s1, s1, 1
    sw s1, 20(zero)
    mv a0, s1
    jal ra, block_of
    mv s2, a0
    li a1, 128
    jal ra, copy_frame
    # The child finds 0 in a0. #-child-result
    sw zero, 40(s2) #-child-result
    # The parent finds the new id in a0. #-parent-result
    sw s1, 168(zero) #-parent-result
    j resume
no_room: #-limit
    li t0, -1 #-limit
    sw t0, 168(zero) #-limit
    j resume #-limit

tick:
    mv a0, s0
    jal ra, block_of
    li a1, 128
    jal ra, copy_frame
    addi s0, s0, 1
    # After the last process, it is the turn of the first. #-wrap
    ble s0, s1, chosen #-wrap
    li s0, 1 #-wrap
chosen: #-wrap
    sw s0, 16(zero)
    mv a0, s0
    jal ra, block_of
    mv a1, a0
    li a0, 128
    jal ra, copy_frame
    jal ra, start_slice #-rearm

resume:
    lw t0, 128(zero)
    csrw mepc, t0
    lw ra, 132(zero)
    lw sp, 136(zero)
    lw gp, 140(zero)
    lw tp, 144(zero)
    lw t0, 148(zero)
    lw t1, 152(zero)
    lw t2, 156(zero)
    lw s0, 160(zero)
    lw s1, 164(zero)
    lw a0, 168(zero)
    lw a1, 172(zero)
    lw a2, 176(zero)
    lw a3, 180(zero)
    lw a4, 184(zero)
    lw a5, 188(zero)
    lw a6, 192(zero)
    lw a7, 196(zero)
    lw s2, 200(zero)
    lw s3, 204(zero)
    lw s4, 208(zero)
    lw s5, 212(zero)
    lw s6, 216(zero)
    lw s7, 220(zero)
    lw s8, 224(zero)
    lw s9, 228(zero)
    lw s10, 232(zero)
    lw s11, 236(zero)
    lw t3, 240(zero)
    lw t4, 244(zero)
    lw t5, 248(zero)
    lw t6, 252(zero)
    mret

# This turns the id in a0 into the address of its block.
block_of:
    slli a0, a0, 7
    addi a0, a0, 256
    ret

# This copies 32 words from a1 to a0. It changes a0, a1, t0 and t1.
copy_frame:
    addi t1, a1, 128
copy_word:
    lw t0, 0(a1)
    sw t0, 0(a0)
    addi a0, a0, 4
    addi a1, a1, 4
    bne a1, t1, copy_word
    ret

# This starts the clock again from 0. The way back to the process takes about 80 of the 380 cycles.
start_slice:
    la t0, mtime
    sw zero, 0(t0)
    sw zero, 4(t0)
    la t0, mtimecmp
    li t1, 380
    sw t1, 0(t0)
    sw zero, 4(t0)
    li t1, 0x80
    csrc mip, t1
    ret
