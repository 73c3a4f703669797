import { type Port, portName } from '../../base/board/course-board';
import { isCall, isDirectJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { type Lead, lead, suspicions } from './lead';
import { reason } from './reasons';
import { placeName, portAt } from './recording/place';
import type { Recording } from './recording/recording';
import { formatOf, isTaken, readsOf, type Step } from './recording/steps';
import type { Wait } from './recording/wait';

// Faults in waiting for the keyboard and the display.

/** A value is tested within so many steps of its load, and a handler's loop is no longer than the second. */
const [TEST_STEPS, LOOP_STEPS] = [20, 200];

function portReadBy({ target, result }: Step, { machine }: Recording): Port | undefined {
  return result && portAt(target, machine)?.name;
}

/** The steps that take a loaded value on to the branch that tests it, and that branch last. */
function testOf(load: Step): Step[] {
  const { steps } = load.visit;
  const from = load.index - steps[0].index;
  const path = [load];
  for (const step of steps.slice(from + 1, from + TEST_STEPS)) {
    if (!readsOf(step).some((write) => path.includes(write.step))) continue;
    path.push(step);
    if (formatOf(step) === 'branch') return path.slice(1);
  }
  return [];
}

export function explainWait({ addresses }: Wait, recording: Recording): Lead[] {
  const round = recording.steps.slice(-2 * addresses.length).filter(({ pc }) => addresses.includes(pc));
  const reads = round.filter((step) => step.fetched && testOf(step).length > 0);
  const read = reads.find((step) => portReadBy(step, recording)) ?? reads.at(0);
  const others = suspicions(...round);
  if (!read?.fetched) return others;
  const name = { name: placeName(read.fetched.place, recording.machine) };
  const test = testOf(read);
  const mask = test.find(({ instruction }) => instruction?.spec.op === Op.Andi);
  if (!portReadBy(read, recording)) return [lead('decision', read, reason('waits-for-constant', name)), ...others];
  if (mask?.instruction && !(mask.instruction.imm & 1)) return [lead('damage', mask, reason('masks-ready-bit', name))];
  if (read.fetched.place % 4 !== 0) return [lead('damage', read, reason('misses-ready-byte', name))];
  return [lead('decision', test[test.length - 1], reason('stays-when-ready', name)), ...others];
}

/** The last step has stored to the display while that was busy. */
export function explainDrop(recording: Recording): Lead[] {
  const { machine, steps, last: store } = recording;
  const name = { name: portName('display_ready', machine.board.spec.edition) };
  const previous = steps.findLast(
    (step) => step !== store && portAt(step.stored?.place, machine)?.name === 'display_data',
  );
  const look = steps.findLast((step) => portReadBy(step, recording) === 'display_ready');
  if (!look || look.index < (previous?.index ?? 0)) return [lead('omission', store, reason('never-asks-ready', name))];
  const branch = testOf(look).at(-1);
  const last = look.visit.steps.findLast(({ first }) => first?.step === look) ?? look;
  return [
    branch
      ? lead('decision', branch, reason('goes-on-when-busy', name))
      : lead('omission', last, reason('ready-not-tested', name)),
  ];
}

/** The handler is in a loop. The branch that keeps it there is the last one to go backwards. */
export function explainLingering({ last }: Recording): Lead[] {
  const goesBack = (step: Step): boolean =>
    step.instruction !== undefined &&
    isDirectJump(step.instruction) &&
    !isCall(step.instruction) &&
    isTaken(step) &&
    step.nextPc <= step.pc;
  const back = last.visit.steps.slice(-LOOP_STEPS).findLast(goesBack);
  return back ? [lead('decision', back, reason('keeps-looping'))] : [];
}
