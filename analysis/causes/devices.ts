import { type Port, portName } from '../../base/board/course-board';
import { isCall, isDirectJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { characterLiteral } from '../../base/support/wording';
import { explainAddress } from './addresses';
import { suspect } from './narrate';
import { isMemory, placeName, portAt } from './place';
import type { Recording } from './recording';
import { sliceOf } from './slice';
import { copyChain, formatOf, isTaken, isUnwritten, readsOf, type Step, type Write } from './steps';
import { type Suspect, Weight } from './symptom';
import type { Wait } from './wait';

// Faults in the use of the keyboard and the display.

function portReadBy({ target, result }: Step, { machine }: Recording): Port | undefined {
  return result && portAt(target, machine)?.name;
}

/** The steps that take a loaded value on to the branch that tests it, and that branch last. */
function testOf(load: Step): Step[] {
  const { steps } = load.visit;
  const from = load.index - steps[0].index;
  const path = [load];
  for (const step of steps.slice(from + 1, from + 20)) {
    if (!readsOf(step).some((write) => path.includes(write.step))) continue;
    path.push(step);
    if (formatOf(step) === 'branch') return path.slice(1);
  }
  return [];
}

export function explainWait({ addresses }: Wait, recording: Recording): Suspect[] {
  const round = recording.steps.slice(-2 * addresses.length).filter(({ pc }) => addresses.includes(pc));
  const branches = round.filter((step) => formatOf(step) === 'branch');
  const slice = sliceOf(branches, recording, Weight.Possible + 0.1);
  const reads = round.filter((step) => step.fetched && testOf(step).length > 0);
  const read = reads.find((step) => portReadBy(step, recording)) ?? reads.at(0);
  if (!read?.fetched) return slice;
  const name = placeName(read.fetched.place, recording.machine);
  const test = testOf(read);
  const blame = (step: Step, weight: number, reason: string): Suspect[] => [
    suspect(step, weight, reason, recording),
    ...slice,
  ];
  const mask = test.find(({ instruction }) => instruction?.spec.op === Op.Andi);
  const base = read.target === undefined ? undefined : read.first;
  if (
    !portReadBy(read, recording) &&
    base?.step.isKernel &&
    base.step.instruction &&
    base.replaces &&
    recording.machine.board.registerAt(base.replaces.value) &&
    !addresses.includes(base.step.pc)
  )
    return blame(
      base.step,
      Weight.Likely + 0.1,
      `This overwrites the device's address in ${placeName(base.place, recording.machine)}, so a loop waits for ${name} instead.`,
    );
  if (!portReadBy(read, recording))
    return blame(
      mask && !read.target ? mask : read,
      Weight.Odd + 0.1,
      `This loop waits for ${name} to change, which it never will.`,
    );
  if (mask?.instruction && !(mask.instruction.imm & 1))
    return blame(mask, Weight.Certain, `This keeps only bits that ${name} never sets: the ready bit is bit 0.`);
  if (read.result?.value === 0 && read.fetched.place % 4 !== 0)
    return blame(read, Weight.Likely, `This reads a byte of ${name} that is always 0: the ready bit is in the lowest.`);
  return blame(test[test.length - 1], Weight.Likely - 0.05, `This branch stays in the loop also when ${name} is 1.`);
}

/** The next instruction stores to the display while it is busy. */
export function explainDrop(recording: Recording): Suspect[] {
  const { machine, steps } = recording;
  const { pc, cycle } = machine.hart;
  const ready = portName('display_ready', machine.board.spec.edition);
  const previous = steps.findLast(({ stored }) => portAt(stored?.place, machine)?.name === 'display_data');
  const look = steps.findLast((step) => portReadBy(step, recording) === 'display_ready');
  const slice = sliceOf([recording.last], recording);
  if (!look || look.index < (previous?.index ?? 0)) {
    const reason = `This stores to the display with no look at ${ready}${previous ? ' since the last character' : ''}.`;
    return [{ address: pc, cycle, reason, weight: Weight.Likely - 0.05, trail: () => [] }, ...slice];
  }
  const branch = testOf(look).at(-1);
  const reason = branch
    ? `This branch lets the kernel go on although ${ready} is 0.`
    : `No branch tests what this line has from ${ready}.`;
  const last = look.visit.steps.findLast(({ first }) => first?.step === look) ?? look;
  return [suspect(branch ?? last, Weight.Likely - 0.05, reason, recording), ...slice];
}

/** The handler is in a loop. The branch that keeps it there is the last one to go backwards. */
export function explainLingering(recording: Recording): Suspect[] {
  const recent = recording.last.visit.steps.slice(-200);
  const back = recent.findLast(
    (step) =>
      step.instruction &&
      isDirectJump(step.instruction) &&
      !isCall(step.instruction) &&
      isTaken(step) &&
      step.nextPc <= step.pc,
  );
  const own = back
    ? [suspect(back, Weight.Odd + 0.1, 'This keeps the handler in a loop, while the program could run.', recording)]
    : [];
  return [...own, ...sliceOf([recording.last], recording)];
}

function wasShown(key: Write, { steps, machine }: Recording): boolean {
  return steps.some(
    ({ stored }) => stored && portAt(stored.place, machine)?.name === 'display_data' && copyChain(stored).includes(key),
  );
}

/** A wrong character is about to be shown. It was made in the kernel, or fetched from the wrong place. */
export function explainShown(byte: Write, recording: Recording): Suspect[] {
  const chain = copyChain(byte);
  const made = chain[chain.length - 1];
  const shown = characterLiteral(byte.value & 0xff);
  const blame = (step: Step, weight: number, reason: string): Suspect =>
    suspect(step, weight, reason, recording, chain);
  const load = chain.find(({ step }) => step.isKernel && formatOf(step) === 'load')?.step;
  if (made.step.isKernel && made.step.instruction)
    return [blame(made.step, Weight.Odd - 0.1, `The character that is shown, ${shown}, is made here.`)];
  if (!load?.fetched) return [];
  const from = placeName(load.fetched.place, recording.machine);
  const isKey = (write: Write): boolean =>
    copyChain(write).some(({ step }) => portReadBy(step, recording) === 'keyboard_data');
  const waiting = recording.steps.find(
    ({ stored }) =>
      stored &&
      isKey(stored) &&
      isMemory(stored.place) &&
      !stored.replacedBy &&
      stored.step.index < (load.fetched?.step.index ?? 0) &&
      !wasShown(stored, recording),
  );
  if (isKey(load.fetched) && waiting?.stored) {
    const older = characterLiteral(waiting.stored.value & 0xff);
    return [
      blame(
        load.fetched.step,
        Weight.Odd,
        `This puts the key ${shown} at ${from}, from where it is shown before ${older}, which came earlier.`,
      ),
      ...explainAddress(load, recording, chain),
    ];
  }
  const isAgain = recording.steps.some(
    (step) => step.pc === load.pc && step.index < load.index && step.fetched === load.fetched,
  );
  const fault = isUnwritten(load.fetched) ? ', where nothing has been stored' : isAgain ? ' once more' : '';
  return [
    blame(
      load,
      Weight.Possible + (fault ? 0.1 : 0.02),
      `This loads the character that is shown, ${shown}, from ${from}${fault}.`,
    ),
    ...explainAddress(load, recording, chain),
  ];
}
