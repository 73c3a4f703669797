// The control blocks are at 0x400 and 0x500. Word 0 is the pc, and word n is xn.
// mscratch points at the block of the running process.

boot:
    la x5, switch
    csrrw x0, mtvec, x5
    la x5, fibonacci
    sw x5, 0x400(x0)
    la x5, factorial #-second-entry
    sw x5, 0x500(x0) #-second-entry
    addi x5, x0, 128 #-enable
    csrrs x0, mie, x5 #-enable
    addi x31, x0, 0x400
    jal x1, set_timer
    jal x0, load

switch:
    csrrw x31, mscratch, x31
    sw x1, 4(x31)
    sw x2, 8(x31)
    sw x3, 12(x31)
    sw x4, 16(x31)
    sw x5, 20(x31)
    sw x6, 24(x31)
    sw x7, 28(x31)
    sw x8, 32(x31)
    sw x9, 36(x31)
    sw x10, 40(x31)
    sw x11, 44(x31)
    sw x12, 48(x31)
    sw x13, 52(x31)
    sw x14, 56(x31)
    sw x15, 60(x31)
    sw x16, 64(x31)
    sw x17, 68(x31)
    sw x18, 72(x31)
    sw x19, 76(x31)
    sw x20, 80(x31)
    sw x21, 84(x31)
    sw x22, 88(x31)
    sw x23, 92(x31)
    sw x24, 96(x31)
    sw x25, 100(x31)
    sw x26, 104(x31)
    sw x27, 108(x31)
    sw x28, 112(x31)
    sw x29, 116(x31)
    sw x30, 120(x31)
    csrrs x5, mscratch, x0 #-save-last-register
    sw x5, 124(x31) #-save-last-register
    csrrs x5, mepc, x0 #-save-pc
    sw x5, 0(x31) #-save-pc

choose:
    xori x31, x31, 0x100
    jal x1, set_timer #-rearm
    addi x5, x0, 128 #-clear-pending
    csrrc x0, mip, x5 #-clear-pending

load:
    csrrw x0, mscratch, x31
    lw x5, 0(x31)
    csrrw x0, mepc, x5
    lw x1, 4(x31)
    lw x2, 8(x31)
    lw x3, 12(x31)
    lw x4, 16(x31)
    lw x5, 20(x31)
    lw x6, 24(x31)
    lw x7, 28(x31)
    lw x8, 32(x31)
    lw x9, 36(x31)
    lw x10, 40(x31)
    lw x11, 44(x31)
    lw x12, 48(x31)
    lw x13, 52(x31)
    lw x14, 56(x31)
    lw x15, 60(x31)
    lw x16, 64(x31)
    lw x17, 68(x31)
    lw x18, 72(x31)
    lw x19, 76(x31)
    lw x20, 80(x31)
    lw x21, 84(x31)
    lw x22, 88(x31)
    lw x23, 92(x31)
    lw x24, 96(x31)
    lw x25, 100(x31)
    lw x26, 104(x31)
    lw x27, 108(x31)
    lw x28, 112(x31)
    lw x29, 116(x31)
    lw x30, 120(x31)
    lw x31, 124(x31)
    mret

// The deadline is 385 cycles away, since about 85 pass before the process runs.
set_timer:
    la x10, mtime
    la x11, mtimecmp
read_time:
    lw x6, 4(x10)
    lw x5, 0(x10)
    lw x7, 4(x10)
    bne x6, x7, read_time
    addi x28, x5, 385
    sltu x7, x28, x5
    add x6, x6, x7
    addi x7, x0, -1
    sw x7, 0(x11)
    sw x6, 4(x11)
    sw x28, 0(x11)
    jalr x0, x1, 0
