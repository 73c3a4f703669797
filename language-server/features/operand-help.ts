import type { Role } from '../../toolchain/assembler/instructions/forms';

export const ROLE_HELP: Record<Role, string> = {
  rd: 'the register that gets the result',
  rs: 'the register that is read',
  rs1: 'the first register that is read; in an address, the base',
  rs2: 'the second register that is read; in a store, the value',
  rt: 'a register that is overwritten with part of the address',
  csr: 'a control and status register, by name',
  imm: 'a number from -2048 to 2047',
  imm20: 'the upper 20 bits, 0 to 0xfffff',
  offset: 'a number of bytes from -2048 to 2047',
  shamt: 'a number of bits from 0 to 31',
  uimm: 'a number from 0 to 31',
  value: 'any 32-bit number',
  address: 'a label, a user program or a device register',
  target: 'a label, or a distance in bytes',
  pred: "the earlier accesses, from 'iorw'",
  succ: "the later accesses, from 'iorw'",
};
