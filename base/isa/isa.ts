import { atomics } from './atomics';
import { decodeCompressed, isCompressed } from './compressed';
import { CSRS, type CsrSpec } from './csrs';
import { decode, decoderOf, type Instruction } from './encoding';
import { INSTRUCTIONS, type InstructionSpec, Op } from './instructions';
import { emptyCsrs, virtCsrs } from './virt-csrs';

/** The instructions and CSRs of a board's processor. */
export interface Isa {
  /** Whether it keeps to the privileged specification, with atomic and compressed instructions. Otherwise it is the course's. */
  readonly isStandard: boolean;
  /** Without the compressed ones. */
  readonly instructions: readonly InstructionSpec[];
  /** Those of trap handling first. */
  readonly csrs: readonly CsrSpec[];
  readonly csrNamed: (name: string) => CsrSpec | undefined;
  readonly csrNumbered: (number: number) => CsrSpec | undefined;
  /** A compressed instruction is in the low half of the word. */
  readonly decode: (word: number) => Instruction | undefined;
}

function lookUpsOf(csrs: readonly CsrSpec[]): Pick<Isa, 'csrNamed' | 'csrNumbered'> {
  const byName = new Map(csrs.map((spec) => [spec.name, spec]));
  const byNumber = new Array<CsrSpec | undefined>(4096);
  for (const spec of csrs) byNumber[spec.number] = spec;
  return { csrNamed: (name) => byName.get(name.toLowerCase()), csrNumbered: (number) => byNumber[number] };
}

export const COURSE_ISA: Isa = {
  isStandard: false,
  instructions: INSTRUCTIONS,
  csrs: CSRS,
  ...lookUpsOf(CSRS),
  decode,
};

function makeStandardIsa(): Isa {
  const sleeping = { op: Op.Wfi, meaning: 'sleep until an interrupt is pending and set in mie' };
  const instructions = [
    ...INSTRUCTIONS.map((spec) => (spec.mnemonic === 'wfi' ? { ...spec, ...sleeping } : spec)),
    ...atomics(),
  ];
  const decodeLong = decoderOf(instructions);
  const csrs = virtCsrs();
  return {
    isStandard: true,
    instructions,
    csrs,
    ...lookUpsOf([...csrs, ...emptyCsrs()]),
    decode: (word) => (isCompressed(word) ? decodeCompressed(word & 0xffff)?.instruction : decodeLong(word)),
  };
}

let standard: Isa | undefined;

/** RV32IMAC with machine and user mode. It is made on demand, so that the other boards start no slower. */
export const standardIsa = (): Isa => (standard ??= makeStandardIsa());
