import type { Instruction } from '../../base/isa/encoding';
import type { Checkpoints } from '../../emulator/history/checkpoints';
import type { History } from '../../emulator/history/history';
import { restoreSnapshot } from '../../emulator/history/snapshot';
import type { Machine } from '../../emulator/machine/machine';

/** What an instruction writes, if that is of interest. */
type TargetOf<Target> = (instruction: Instruction) => Target | undefined;

function replay<Target>(
  scratch: Machine,
  checkpoints: Checkpoints,
  from: number,
  to: number,
  targetOf: TargetOf<Target>,
): Map<Target, number> {
  const { hart, code } = scratch;
  const writers = new Map<Target, number>();
  restoreSnapshot(scratch, checkpoints.at(from).machine);
  for (let before = -1; hart.cycle < to && hart.cycle > before;) {
    before = hart.cycle;
    const { pc } = hart;
    const edit = checkpoints.nextEditAfter(before);
    if (before < from) {
      scratch.runThrough(from);
    } else if (code.hasBreakpoint(pc)) {
      scratch.step();
      const instruction = code.instructionAt(pc);
      const target = instruction && !hart.justTrapped ? targetOf(instruction) : undefined;
      if (target !== undefined) writers.set(target, pc);
    } else {
      scratch.run(Math.min(to, edit));
    }
    if (hart.cycle === edit) restoreSnapshot(scratch, checkpoints.at(edit).machine);
  }
  return writers;
}

/**
 * The address of the instruction that last wrote each of `wanted` targets, from cycle `since` to the present.
 * The run is repeated on a second machine, so nothing has to be noted down while it first runs.
 */
export function lastWriters<Target>(
  { machine, checkpoints }: History,
  since: number,
  wanted: number,
  targetOf: TargetOf<Target>,
): Map<Target, number> {
  const scratch = machine.twin();
  scratch.code.setBreakpoints(scratch.code.addressesWhere((instruction) => targetOf(instruction) !== undefined));
  const present = machine.hart.cycle;
  for (let span = 2048; ; span *= 32) {
    const from = Math.max(since, present - span);
    const writers = replay(scratch, checkpoints, from, present, targetOf);
    if (writers.size === wanted || from === since) return writers;
  }
}
