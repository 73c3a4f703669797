# Runs main, and ends with its result as the exit code: by QEMU's power-off device, and on the course board by tohost.
        .section .text.start
        .globl _start, tohost
_start: la    sp, stack_top
        call  main
        snez  a0, a0
        slli  t1, a0, 16
        li    t2, 0x3333
        bnez  a0, 1f
        li    t2, 0x5555
1:      or    t1, t1, t2
        li    t0, 0x100000
        sw    t1, 0(t0)
        slli  a0, a0, 1
        ori   a0, a0, 1
        sw    a0, tohost, t0
2:      j     2b

        .bss
        .balign 4096
        .space 65536
stack_top:
        .balign 4096
tohost: .space 4096
