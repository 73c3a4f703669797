	.section .init, "ax"
	.global reset
reset:
	.option push
	.option norelax
	la gp, __global_pointer$
	la sp, __stack_top
	la a0, __bss_start
	la a1, __bss_end
	.option pop
clear:
	sw zero, (a0)
	addi a0, a0, 4
	bltu a0, a1, clear
	call main
	tail power_off
