import { type Instruction, isCall, isDirectJump, isJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import type { Machine } from '../../emulator/machine/machine';
import type { CodeMemory } from '../../emulator/memory/code-memory';
import { suspect } from './narrate';
import type { Recording } from './recording';
import { formatOf, isTaken, readsOf, type Step, type Visit } from './steps';
import { type Suspect, Weight } from './symptom';

/** Where control can go from an instruction without a trap. A call is taken to come back. */
export function successorsOf(address: number, code: CodeMemory): number[] {
  const instruction = code.instructionAt(address);
  if (!instruction || instruction.spec.op === Op.Mret) return [];
  return [
    ...(isDirectJump(instruction) ? [(address + instruction.imm) | 0] : []),
    ...(isJump(instruction) && !isCall(instruction) ? [] : [(address + 4) | 0]),
  ];
}

function reachableFrom(starts: readonly number[], code: CodeMemory, barred?: ReadonlySet<number>): Set<number> {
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

/** `what` is such as "restores t0". */
export function suspectWayRound(
  visit: Visit,
  doesIt: (instruction: Instruction) => boolean,
  what: string,
  recording: Recording<Machine>,
): Suspect[] {
  const step = wayRound(visit, doesIt, recording);
  if (!step) return [];
  const subject =
    { branch: 'This branch goes round', jal: 'This jump goes round' }[formatOf(step) as string] ??
    'This mret leaves before';
  return [suspect(step, Weight.Likely, `${subject} the code that ${what}.`, recording)];
}

/** The last branch of a visit that went another way than in an earlier one for the same trap and call. */
export function changedDecision(visit: Visit, { steps }: Recording<Machine>): { now: Step; earlier: Step } | undefined {
  const [trap] = visit.steps;
  const branchesOf = ({ steps }: Visit): Step[] => steps.filter((step) => formatOf(step) === 'branch');
  const own = branchesOf(visit);
  const differences = steps
    .filter(({ kind, cause, index }) => kind === 'trap' && cause === trap.cause && index < trap.index)
    .slice(-20)
    .flatMap((other) => {
      const theirs = branchesOf(other.visit);
      const at = own.findIndex(
        ({ pc, nextPc }, index) => theirs.at(index)?.pc !== pc || theirs[index].nextPc !== nextPc,
      );
      return at >= 0 && theirs.at(at)?.pc === own[at].pc ? [{ now: own[at], earlier: theirs[at] }] : [];
    });
  return differences.sort((a, b) => a.now.index - b.now.index).at(-1);
}

/** So many instructions make a service, or the better part of one. */
const LARGE_STRETCH = 12;

/** Branches that have always gone one way, with kernel code on the other that has never run. */
export function untakenWays(recording: Recording<Machine>): Suspect[] {
  const kernel = recording.steps.filter(({ isKernel, instruction }) => isKernel && instruction);
  const executed = new Set([...kernel.map(({ pc }) => pc), ...recording.runElsewhere]);
  const { code } = recording.machine;
  const branches = new Map(kernel.filter((step) => formatOf(step) === 'branch').map((step) => [step.pc, step]));
  return [...branches.values()].flatMap((branch) => {
    const { size } = reachableFrom(successorsOf(branch.pc, code), code, executed);
    if (size < 2) return [];
    const weight = Weight.Possible + 0.15 * Math.min(1, size / LARGE_STRETCH);
    const reason = `This branch is ${isTaken(branch) ? 'always' : 'never'} taken, so the code on its other side never runs.`;
    return [
      suspect(branch, weight, reason, recording),
      ...readsOf(branch).flatMap(({ step }) =>
        step.isKernel && step.instruction
          ? suspect(
              step,
              weight - 0.02,
              `The branch at ${recording.map.describe(branch.pc)} goes by this value, and is ${isTaken(branch) ? 'always' : 'never'} taken.`,
              recording,
            )
          : [],
      ),
    ];
  });
}
