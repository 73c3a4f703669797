import { type Instruction, isCall, isDirectJump, isJump } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';
import type { Machine } from '../../../emulator/machine/machine';
import type { CodeMemory } from '../../../emulator/memory/code-memory';
import type { Recording } from './recording';
import { formatOf, isTaken, type Step, type Visit } from './steps';

/** Where control can go from an instruction without a trap. A call is taken to come back. */
export function successorsOf(address: number, code: CodeMemory): number[] {
  const instruction = code.instructionAt(address);
  if (!instruction || instruction.spec.op === Op.Mret) return [];
  return [
    ...(isDirectJump(instruction) ? [(address + instruction.imm) | 0] : []),
    ...(isJump(instruction) && !isCall(instruction) ? [] : [(address + instruction.size) | 0]),
  ];
}

export function reachableFrom(starts: readonly number[], code: CodeMemory, barred?: ReadonlySet<number>): Set<number> {
  const reached = new Set(starts.filter((address) => !barred?.has(address)));
  for (const address of reached)
    for (const next of successorsOf(address, code)) if (!barred?.has(next)) reached.add(next);
  return reached;
}

/**
 * Something was not done in a visit, although the kernel has code for it: gives the branch or jump that went round
 * that code, or the `mret` that came before it.
 */
export function wayRound(
  { steps }: Visit,
  doesIt: (instruction: Instruction) => boolean,
  { machine: { code } }: Recording<Machine>,
): Step | undefined {
  const executed = new Set(steps.filter(({ kind }) => kind === 'instruction').map(({ pc }) => pc));
  const looked = new Set<number>();
  for (const branch of steps.toReversed()) {
    if (formatOf(branch) !== 'branch' || looked.has(branch.pc)) continue;
    looked.add(branch.pc);
    const missed = [...reachableFrom(successorsOf(branch.pc, code), code, executed)].filter((address) => {
      const instruction = code.instructionAt(address);
      return instruction && doesIt(instruction);
    });
    if (missed.length === 0) continue;
    const afterwards = reachableFrom(missed, code);
    const later = steps.slice(steps.indexOf(branch));
    const joining = later.find(({ nextPc, call }) => afterwards.has(nextPc) && call === branch.call);
    if (joining && isTaken(joining) && joining.instruction && isDirectJump(joining.instruction)) return joining;
    return later.at(1)?.instruction?.spec.op === Op.Mret ? later[1] : branch;
  }
  return undefined;
}

/** What a routine itself runs from an address on, without the routines that it calls, up to `most` instructions. */
export function routineFrom(start: number, code: CodeMemory, most: number, barred?: number): number[] {
  const reached = new Set([start]);
  for (const address of reached) {
    const next = isCall(code.instructionAt(address)) ? [code.after(address)] : successorsOf(address, code);
    for (const one of next) if (one !== barred && reached.size < most) reached.add(one);
  }
  return [...reached];
}
