import { decodeCompressed, isCompressed } from './compressed';
import { FORMAT_SYNTAX } from './instructions';
import { COURSE_ISA } from './isa';
import { hex, hexWord } from './numbers';
import { registerName } from './registers';

function fenceSet(bits: number): string {
  return [...'iorw'].filter((_, index) => bits & (8 >> index)).join('') || '0';
}

/** One word in the course's dialect. A target is written as its label if it has one, else as an offset. */
export function disassemble(
  word: number,
  address = 0,
  labelAt?: (address: number) => string | undefined,
  isa = COURSE_ISA,
): string {
  const instruction = isa.decode(word);
  const isShort = isa.isStandard && isCompressed(word);
  if (!instruction) return isShort ? `.half ${hex(word & 0xffff)}` : `.word ${hexWord(word)}`;
  const { spec, imm, csr } = instruction;
  const syntax =
    (isShort && decodeCompressed(word & 0xffff)?.spec.syntax) || `${spec.mnemonic} ${FORMAT_SYNTAX[spec.format]}`;
  const text = syntax.replace(/(?<=[ (])\w+/g, (role) => {
    switch (role) {
      case 'rd':
      case 'rs1':
      case 'rs2':
        return registerName(instruction[role]);
      case 'csr':
        return isa.csrNumbered(csr)?.name ?? hex(csr);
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
  return text.trimEnd();
}
