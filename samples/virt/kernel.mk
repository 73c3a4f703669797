# `make` builds kernel.elf, and `make qemu` runs it in QEMU. For another compiler: make CROSS_CC=its-name

first = $(firstword $(foreach tool,$(1),$(if $(shell command -v $(tool)),$(tool))))

# The 64-bit compilers make 32-bit code too.
GCC := $(call first,riscv64-unknown-elf-gcc riscv32-unknown-elf-gcc riscv-none-elf-gcc riscv64-elf-gcc)
CLANG := $(if $(call first,ld.lld),$(if $(call first,clang),clang --target=riscv32 -fuse-ld=lld -mno-relax))
CROSS_CC ?= $(or $(GCC),$(CLANG))

# Newer compilers want the CSR instructions named, and older ones refuse that.
ARCH = $(if $(shell $(CROSS_CC) -march=rv32imac_zicsr -mabi=ilp32 -fsyntax-only -x c - </dev/null 2>&1),rv32imac,rv32imac_zicsr)
CFLAGS = -march=$(ARCH) -mabi=ilp32 -g -O0 -Wall -ffreestanding -nostdlib

SOURCES := $(wildcard *.s *.S *.c)

define NO_COMPILER
No RISC-V compiler was found. Install one, and try again:
  Debian, Ubuntu, WSL:  sudo apt install gcc-riscv64-unknown-elf
  macOS:                brew install riscv64-elf-gcc
  others:               xPack's riscv-none-elf-gcc, or clang with lld

endef

kernel.elf: $(SOURCES) $(wildcard *.h) kernel.ld Makefile
	$(if $(CROSS_CC),,$(error $(NO_COMPILER)))
	$(CROSS_CC) $(CFLAGS) -T kernel.ld $(SOURCES) -o $@

qemu: kernel.elf
	qemu-system-riscv32 -M virt -bios none -nographic -kernel $<

clean:
	rm -f kernel.elf

.PHONY: qemu clean
