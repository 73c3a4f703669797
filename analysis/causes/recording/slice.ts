import { isDirectJump, isJump } from '../../../base/isa/encoding';
import { isKernelCode, readsOf, type Step, type Visit } from './steps';

const MAX_STEPS = 3000;

/**
 * The kernel's steps that some steps depend on through values and addresses, the nearest first and each line once.
 * With `withControl`, the branches and jumps before a step count too.
 */
export function sliceOf(starts: readonly Step[], withControl = false): Step[] {
  const found = new Set(starts);
  const lines = new Map<number, Step>();
  const branchedBefore = new Map<Visit, number>();
  for (const step of found) {
    if (step.kind !== 'instruction' && step.kind !== 'trap') continue;
    if (isKernelCode(step) && !lines.has(step.pc)) lines.set(step.pc, step);
    if (found.size > MAX_STEPS) continue;
    for (const write of readsOf(step)) found.add(write.step);
    if (!withControl || !step.isKernel) continue;
    const { steps } = step.visit;
    const [done, until] = [branchedBefore.get(step.visit) ?? 0, step.index - steps[0].index];
    const seen = new Set<number>();
    for (let index = until - 1; index >= done; index--) {
      const { pc, instruction } = steps[index];
      if (instruction && (isDirectJump(instruction) || isJump(instruction)) && seen.size < seen.add(pc).size)
        found.add(steps[index]);
    }
    branchedBefore.set(step.visit, Math.max(done, until));
  }
  return [...lines.values()];
}
