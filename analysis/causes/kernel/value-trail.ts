import { Csr } from '../../../base/isa/csrs';
import { accessSize, Op } from '../../../base/isa/instructions';
import { hex } from '../../../base/isa/numbers';
import { Register } from '../../../base/isa/registers';
import { dataNameAt } from '../../../toolchain/project/data-names';
import type { BadValue } from '../bad-value';
import type { Answer } from '../lead';
import { waypointOf } from '../recording/narrate';
import { lastWrite } from '../recording/origin';
import { addressAt, csrPlace, isMemory, isRegister, type Place, placeName } from '../recording/place';
import type { Recording } from '../recording/recording';
import { formatOf, readsOf, type Step, type Write } from '../recording/steps';
import type { Waypoint } from '../symptom';
import type { Past } from './past';
import { kernelReason } from './reasons';
import { answerAt, answerOutside, type Deed, functionAt, saying, spotOf, spotsOutward } from './spots';

const WINDOW_CYCLES = 3000;
const MOST_SEARCHES = 12;
const NULL_BYTES = 2 ** 16;

/** A value's way, from the latest write back. Unless it `isMade` there, nothing has put it into the place of the last. */
export interface Trail {
  readonly writes: readonly Write[];
  readonly end: 'made' | 'never-set' | 'unknown';
}

/** Whether a store is one of a loop that fills memory with zeros, which sets no variable in particular. */
function isClearing({ step, value }: Write, { steps }: Recording<Past['replay']['machine']>): boolean {
  const size = step.instruction ? accessSize(step.instruction.spec) : 0;
  const rounds = steps.slice(Math.max(0, step.index - 200), step.index + 200).filter(({ pc }) => pc === step.pc);
  return value === 0 && rounds.some(({ target = 0 }) => Math.abs(target - (step.target ?? 0)) === size);
}

/** What a write has its value from. Of a base and an index, that is the base, unless that is sound. */
function sourceOf({ source, step, value }: Write, isGood: BadValue['isGood']): Write | undefined {
  const op = step.instruction?.spec.op;
  const operands = readsOf(step);
  if (source)
    return formatOf(source.step) === 'upper' && op === Op.Addi
      ? undefined
      : isGood(source.value) === isGood(value) || source.value === value
        ? source
        : undefined;
  if (
    (op !== Op.Add && op !== Op.Sub) ||
    operands.some((operand) => isGood(operand.value) !== isGood(value) && isGood(operand.value))
  )
    return undefined;
  return (
    operands.find((operand) => isGood(value) && isGood(operand.value)) ??
    operands.find((operand) => operand.value === 0 && operand.step.fetched) ??
    operands.at(0)
  );
}

/** Follows what a place holds at a cycle back through copies, CSRs and sums, to where it was made or first was wrong. */
export function trailOf(place: Place, cycle: number, isGood: BadValue['isGood'], past: Past): Trail {
  const writes: Write[] = [];
  let recording = past.record(cycle - WINDOW_CYCLES, cycle);
  let write = recording.holder(place);
  for (let searches = 0; ;) {
    if (write.step.kind === 'start' || write.step.kind === 'gap') {
      const at = searches++ < MOST_SEARCHES ? lastWrite(write.place, write.step.cycle, past.replay) : 'too-far';
      if (typeof at !== 'number') return { writes: [...writes, write], end: at === 'never' ? 'never-set' : 'unknown' };
      recording = past.record(at - WINDOW_CYCLES, at + 1);
      write = recording.holder(write.place);
      // What comes after a store shows whether it is one of a loop.
      recording.recordTo(at + 100);
      continue;
    }
    // A trap only takes note of the registers.
    if (write.step.kind !== 'trap' || !write.isCopy) writes.push(write);
    if (isMemory(write.place) && isClearing(write, recording)) return { writes, end: 'never-set' };
    const source = sourceOf(write, isGood);
    if (!source) return { writes, end: write.step.kind === 'instruction' ? 'made' : 'unknown' };
    write = source;
  }
}

const MOST_STEPS = 6;

export function waypointsOf({ writes }: Trail, past: Past): Waypoint[] {
  const { map, replay } = past;
  return writes
    .filter(({ step, place }) => step.kind === 'instruction' && (!isRegister(place) || step.fetched))
    .slice(0, MOST_STEPS)
    .map((write) => ({ ...waypointOf(write, { machine: replay.machine, map }), ...spotOf(write.step, map) }));
}

const isOnStack = ({ instruction }: Step): boolean => instruction?.rs1 === Register.Sp;

function neverSet({ writes }: Trail, user: Deed, { map, replay: { machine } }: Past): Answer {
  const [last, reader] = [writes[writes.length - 1], writes.at(-2)];
  const slot = placeName(last.place, machine, map);
  if (!isMemory(last.place)) {
    // A handler only carries the register of a thread, and the line that needs it is the one to look at.
    const isCarried = isRegister(last.place) && (!reader || (reader.isCopy && isMemory(reader.place)));
    const spot = spotOf(isCarried ? user : (reader?.step ?? user), map);
    const said =
      last.place === Register.Gp ? kernelReason('gp-never-set') : kernelReason('register-never-set', { name: slot });
    return answerAt('path', spot, said);
  }
  if (writes.some(({ place }) => place === Register.Gp))
    return answerAt('path', spotOf(user, map), kernelReason('gp-not-handed-on', { slot }));
  const spot = spotOf(reader?.step ?? user, map);
  const name = writes.find(
    ({ place }) => place === Register.Sp || place === Register.Ra || place === csrPlace(Csr.Mepc),
  );
  return name && last.value === 0
    ? answerAt('path', spot, kernelReason('slot-never-set', { name: placeName(name.place, machine), slot }))
    : answerAt('path', spot, kernelReason('variable-never-set', { slot, value: hex(last.value) }));
}

/** `user` is the instruction that begins at its cycle, and cannot use what the place holds. */
export function explainValue(
  place: Place,
  { isGood, wanted }: Pick<BadValue, 'isGood' | 'wanted'>,
  user: Deed,
  past: Past,
): Answer | undefined {
  const { map, replay } = past;
  const trail = trailOf(place, user.cycle, isGood, past);
  const { writes, end } = trail;
  const last = writes[writes.length - 1];
  const using = saying(spotOf(user, map), kernelReason('uses-value'));
  const withTrail = (answer: Answer): Answer => ({
    ...answer,
    trail: waypointsOf(trail, past),
    partners: [...(answer.partners ?? []), using],
  });

  const [load, store] = writes as [Write?, Write?];
  const isReturn = place === Register.Ra && map.activationsAt(user.pc).length > 0;
  if (
    (isReturn || (place === Register.Ra && store && isOnStack(store.step))) &&
    load &&
    store?.step.kind === 'instruction' &&
    isOnStack(load.step) &&
    store.step.instruction?.rs2 !== Register.Ra
  ) {
    const facts = { slot: placeName(store.place, replay.machine, map), function: functionAt(user.pc, map) };
    return withTrail(
      answerOutside(
        isOnStack(store.step) ? 'path' : 'cause',
        spotsOutward(store.step, map),
        kernelReason('overwrites-return-address', facts),
      ),
    );
  }
  if (isReturn && end !== 'unknown' && (last.value === 0 || end === 'never-set'))
    return withTrail(
      answerAt(
        'path',
        spotOf(user, map),
        kernelReason('returns-to-nothing', { function: functionAt(user.pc, map), value: hex(last.value) }),
      ),
    );
  // A 0 that the program has passed on from one variable to another is meant, as the end of a list is.
  const passing = writes
    .slice(0, -1)
    .find(
      (write) =>
        isMemory(write.place) &&
        spotOf(write.step, map).at &&
        dataNameAt(addressAt(write.place), map) !== undefined &&
        ![Register.Sp, Register.S0].includes(write.step.instruction?.rs1 ?? 0),
    );
  if (end === 'never-set' && passing?.value === 0 && isMemory(last.place))
    return withTrail(answerAt('path', spotOf(passing.step, map), kernelReason('makes-null')));
  if (end !== 'made') return end === 'never-set' ? withTrail(neverSet(trail, user, past)) : undefined;

  // Only a line that turns an address into none is wrong by itself. A 0 or a number may be meant, and a test of it missing.
  const isSpoilt = readsOf(last.step).some((operand) => isGood(operand.value) && formatOf(operand.step) !== 'upper');
  const isAtOnce =
    map.describe(last.step.pc) === map.describe(user.pc) || !writes.some((write) => isMemory(write.place));
  const facts = { value: hex(last.value), wanted };
  const spot = spotOf(last.step, map);
  // A number that has been counted up from 0 is no null pointer.
  if (last.value === 0)
    return Math.abs(writes[0].value | 0) < NULL_BYTES
      ? withTrail(answerAt('path', spot, kernelReason('makes-null')))
      : undefined;
  return withTrail(
    isSpoilt || isAtOnce
      ? answerAt('cause', spot, kernelReason('makes-bad-value', facts))
      : answerAt('path', spot, kernelReason('comes-from', facts)),
  );
}
