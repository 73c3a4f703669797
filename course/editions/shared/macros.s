# What the checks' programs have in common. The names in capitals are the course file's constants.

# Gives each register a value that no other has.
.macro fill salt
    li x1, \salt * 0x11000000 + 1 * 0x10203
    li x2, \salt * 0x11000000 + 2 * 0x10203
    li x3, \salt * 0x11000000 + 3 * 0x10203
    li x4, \salt * 0x11000000 + 4 * 0x10203
    li x5, \salt * 0x11000000 + 5 * 0x10203
    li x6, \salt * 0x11000000 + 6 * 0x10203
    li x7, \salt * 0x11000000 + 7 * 0x10203
    li x8, \salt * 0x11000000 + 8 * 0x10203
    li x9, \salt * 0x11000000 + 9 * 0x10203
    li x10, \salt * 0x11000000 + 10 * 0x10203
    li x11, \salt * 0x11000000 + 11 * 0x10203
    li x12, \salt * 0x11000000 + 12 * 0x10203
    li x13, \salt * 0x11000000 + 13 * 0x10203
    li x14, \salt * 0x11000000 + 14 * 0x10203
    li x15, \salt * 0x11000000 + 15 * 0x10203
    li x16, \salt * 0x11000000 + 16 * 0x10203
    li x17, \salt * 0x11000000 + 17 * 0x10203
    li x18, \salt * 0x11000000 + 18 * 0x10203
    li x19, \salt * 0x11000000 + 19 * 0x10203
    li x20, \salt * 0x11000000 + 20 * 0x10203
    li x21, \salt * 0x11000000 + 21 * 0x10203
    li x22, \salt * 0x11000000 + 22 * 0x10203
    li x23, \salt * 0x11000000 + 23 * 0x10203
    li x24, \salt * 0x11000000 + 24 * 0x10203
    li x25, \salt * 0x11000000 + 25 * 0x10203
    li x26, \salt * 0x11000000 + 26 * 0x10203
    li x27, \salt * 0x11000000 + 27 * 0x10203
    li x28, \salt * 0x11000000 + 28 * 0x10203
    li x29, \salt * 0x11000000 + 29 * 0x10203
    li x30, \salt * 0x11000000 + 30 * 0x10203
    li x31, \salt * 0x11000000 + 31 * 0x10203
.endm

.macro syscall extension, function
    li a7, \extension
    li a6, \function
    ecall
.endm

.macro work cycles
    li t0, \cycles / 2
1:
    addi t0, t0, -1
    bnez t0, 1b
.endm

.macro create entry, estimate
    la a0, \entry
    li a1, \estimate
    syscall CREATE_A7, CREATE_A6
.endm

# A process that comes back from this has not been ended.
.macro exit
    syscall EXIT_A7, EXIT_A6
failure:
    j failure
.endm

.macro suspend_until resumed
    li a0, 0
    la a1, \resumed
    syscall SUSPEND, 0
    j failure
.endm
