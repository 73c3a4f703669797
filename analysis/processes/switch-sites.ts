import { asData } from '../../base/board/image';
import { Csr } from '../../base/isa/csrs';
import { type Instruction, isCall, isJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import type { Isa } from '../../base/isa/isa';
import { Register } from '../../base/isa/registers';
import { lastAtMost } from '../../base/support/search';
import type { LoadedProgram } from '../../toolchain/project/loaded-program';

/** A routine that ends on another stack than it began on, as one that switches between threads does. */
export interface SwitchSite {
  /** The labels at which it can be called. */
  readonly entries: readonly number[];
  /** Its `ret` or `mret`. */
  readonly exit: number;
  /** Whether it keeps the old `sp`, so that its caller can go on later. */
  readonly savesStack: boolean;
}

const LONGEST_ROUTINE = 256;

/** Compiled code moves `sp` within its own stack from `sp` and the frame pointer, and never loads it. */
function takesOtherStack({ spec, rs1, rs2 }: Instruction): boolean {
  if (spec.format === 'load' || spec.format === 'csr') return true;
  return spec.format !== 'upper' && ![rs1, rs2].some((source) => source === Register.Sp || source === Register.S0);
}

const keepsStack = ({ spec, rd, rs1, rs2, imm }: Instruction): boolean =>
  spec.format === 'store'
    ? rs2 === Register.Sp
    : rd !== Register.Sp && imm === 0 && spec.format !== 'load' && rs1 + rs2 === Register.Sp && rs1 !== rs2;

/** A quick look at the bits, since decoding all of a large program would slow its start. */
function mayTakeOtherStack(half: number, next: number): boolean {
  if ((half & 0xf80) !== Register.Sp << 7) return false;
  if ((half & 3) !== 3) return (half & 0xe003) === 0x4002 || (half & 0xf003) === 0x8002;
  return ((half >> 15) | ((next & 15) << 1)) !== Register.Sp || (half & 0x7f) === 3;
}

/** Reads from a label to the first jump that leaves for good. */
function siteFrom(
  start: number,
  instructionAt: (address: number) => Instruction | undefined,
): Omit<SwitchSite, 'entries'> | undefined {
  let [isOnOtherStack, savesStack] = [false, false];
  for (let [address, count] = [start, 0]; count < LONGEST_ROUTINE; count++) {
    const instruction = instructionAt(address);
    // What asks for the cause of a trap is a handler, and its `mret` is followed anyway.
    if (!instruction || instruction.csr === Csr.Mcause) return undefined;
    const { op } = instruction.spec;
    if (isCall(instruction)) isOnOtherStack = false;
    else if (isJump(instruction) || op === Op.Mret)
      return isOnOtherStack && op !== Op.Jal && (savesStack || op !== Op.Mret)
        ? { exit: address | 0, savesStack }
        : undefined;
    savesStack ||= !isOnOtherStack && keepsStack(instruction);
    if (instruction.rd === Register.Sp && instruction.rs1 !== Register.Sp)
      isOnOtherStack = takesOtherStack(instruction);
    else if (instruction.rd === Register.Sp && instruction.spec.op !== Op.Addi)
      isOnOtherStack ||= takesOtherStack(instruction);
    address += instruction.size;
  }
  return undefined;
}

export function switchSitesOf({ segments, symbols }: LoadedProgram, isa: Isa): SwitchSite[] {
  const sites = new Map<number, SwitchSite>();
  const labels = [...new Set(symbols.labels.filter(({ isData }) => !isData).map(({ address }) => address))].sort(
    (a, b) => a - b,
  );
  for (const { address: base, bytes } of segments.map(asData)) {
    const halves = new Uint16Array(bytes.buffer);
    const instructionAt = (address: number): Instruction | undefined =>
      isa.decode((halves[(address - base) / 2] | (halves[(address - base) / 2 + 1] << 16)) >>> 0);
    const starts = new Set<number>();
    for (let index = 0; index < halves.length; index += isa.isStandard ? 1 : 2) {
      if (!mayTakeOtherStack(halves[index], halves[index + 1])) continue;
      const address = base + 2 * index;
      const last = lastAtMost(labels.length, (at) => labels[at], address);
      for (let at = last; at >= 0 && labels[at] >= Math.max(base, address - 4 * LONGEST_ROUTINE); at--)
        starts.add(labels[at]);
    }
    for (const start of starts) {
      const site = siteFrom(start, instructionAt);
      const known = site && sites.get(site.exit);
      if (site)
        sites.set(site.exit, {
          ...site,
          entries: [...(known?.entries ?? []), start | 0],
          savesStack: site.savesStack || known?.savesStack === true,
        });
    }
  }
  return [...sites.values()];
}
