import { csrNumbered } from './csrs';
import { decode } from './encoding';
import { FORMAT_SYNTAX } from './instructions';
import { hex, hexWord } from './numbers';
import { registerName } from './registers';

function fenceSet(bits: number): string {
  return [...'iorw'].filter((_, index) => bits & (8 >> index)).join('') || '0';
}

/** One word in the course's dialect. A target is written as its label if it has one, else as an offset. */
export function disassemble(word: number, address = 0, labelAt?: (address: number) => string | undefined): string {
  const instruction = decode(word);
  if (!instruction) return `.word ${hexWord(word)}`;
  const { spec, imm, csr } = instruction;
  const operands = FORMAT_SYNTAX[spec.format].replace(/\w+/g, (role) => {
    switch (role) {
      case 'rd':
      case 'rs1':
      case 'rs2':
        return registerName(instruction[role]);
      case 'csr':
        return csrNumbered(csr)?.name ?? hex(csr);
      case 'imm20':
        return hex(imm);
      case 'target':
        return labelAt?.((address + imm) >>> 0) ?? String(imm);
      case 'pred':
        return fenceSet(imm >> 4);
      case 'succ':
        return fenceSet(imm);
      default:
        return String(imm);
    }
  });
  return `${spec.mnemonic} ${operands}`.trimEnd();
}
