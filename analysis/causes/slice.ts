import { isDirectJump, isJump } from '../../base/isa/encoding';
import type { Machine } from '../../emulator/machine/machine';
import { describeWrite, suspect } from './narrate';
import type { Recording } from './recording';
import { formatOf, isTaken, readsOf, type Step, type Visit, type Write } from './steps';
import { ONLY_ON_THE_WAY, type Suspect, Weight } from './symptom';

const MAX_STEPS = 3000;

/** Each further link makes a step this much less likely to be the cause. */
const FADING = 0.95;

/** A register that is only carried through the kernel unchanged is seldom where things go wrong. */
const CARRYING = 0.6;

function reasonFor(step: Step, { machine }: Recording<Machine>): string {
  const write = step.stored ?? step.result;
  if (formatOf(step) === 'branch') return `This branch is ${isTaken(step) ? '' : 'not '}taken on the way there.`;
  return write && !isJump(step.instruction)
    ? `What goes wrong depends on this line, where ${describeWrite(write, machine)}`
    : ONLY_ON_THE_WAY;
}

/** The kernel's instructions that some steps depend on: through values, through addresses, and through the branches before them. */
export function sliceOf(
  starts: readonly Step[],
  recording: Recording<Machine>,
  weight: number = Weight.Possible,
): Suspect[] {
  const found = new Map<Step, { weight: number; via?: Write; toward?: Step }>(starts.map((step) => [step, { weight }]));
  const suspects = new Map<number, Suspect>();
  const branchedBefore = new Map<Visit, number>();
  for (const [step, { weight: own }] of found) {
    if (step.kind !== 'instruction' && step.kind !== 'trap') continue;
    if (step.isKernel && step.instruction && !suspects.has(step.pc)) {
      const path: (Write | undefined)[] = [];
      for (let link = found.get(step); link; link = link.toward && found.get(link.toward)) path.push(link.via);
      const isCarrying = (step.result ?? step.stored)?.held && (step.result ?? step.stored)?.isCopy;
      suspects.set(
        step.pc,
        suspect(step, own * (isCarrying ? CARRYING : 1), reasonFor(step, recording), recording, path),
      );
    }
    if (found.size > MAX_STEPS) continue;
    const add = (earlier: Step, share: number, via?: Write): void => {
      if (!found.has(earlier)) found.set(earlier, { weight: own * share, via, toward: step });
    };
    for (const write of readsOf(step)) add(write.step, FADING, write);
    if (!step.isKernel) continue;
    const { steps } = step.visit;
    const until = step.index - steps[0].index;
    const done = branchedBefore.get(step.visit) ?? 0;
    const seen = new Set<number>();
    for (let index = until - 1; index >= done; index--) {
      const { pc, instruction } = steps[index];
      if (instruction && (isDirectJump(instruction) || isJump(instruction)) && seen.size < seen.add(pc).size)
        add(steps[index], FADING ** (3 + seen.size));
    }
    branchedBefore.set(step.visit, Math.max(done, until));
  }
  return [...suspects.values()];
}
