# SYNTAX TEST "source.riscv"

  my-loop: csrrw T0, MEPC, x31 # swap t0
# ^^^^^^^ entity.name.function.label.riscv
#          ^^^^^ keyword.other.instruction.riscv
#                ^^ variable.other.register.riscv
#                    ^^^^ support.type.csr.riscv
#                          ^^^ variable.other.register.riscv
#                              ^^^^^^^^^ comment.line.number-sign.riscv
#                                     ^^ - variable.other.register.riscv
  beq a0, zero, add // done
# ^^^ keyword.control.instruction.riscv
#               ^^^ entity.name.function.reference.riscv - keyword.other.instruction.riscv
#                   ^^^^^^^ comment.line.double-slash.riscv
  lw t0, -0x10(sp); fence.i
#        ^ keyword.operator.riscv
#         ^^^^ constant.numeric.riscv
#              ^^ variable.other.register.riscv
#                   ^^^^^^^ keyword.control.instruction.riscv
  li a0, '#' /* a sign */
#        ^^^ string.quoted.single.riscv - comment.line.number-sign.riscv
#            ^^^^^^^^^^^^ comment.block.riscv
  lui t0, %hi(mtimecmp-4)
#         ^^^ support.function.relocation.riscv
#             ^^^^^^^^ variable.other.constant.device.riscv
#                      ^ constant.numeric.riscv
  j t0-loop
#   ^^^^^^^ entity.name.function.reference.riscv
  .L1: .globl main
# ^^^ entity.name.function.label.riscv
#      ^^^^^^ storage.type.directive.riscv
  added t0
# ^^^^^ source.riscv - keyword.other.instruction.riscv
