import { Csr } from '../../../base/isa/csrs';
import { type Instruction, writesCsr } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';
import { hex } from '../../../base/isa/numbers';
import type { History } from '../../../emulator/history/history';
import { Replay } from '../../../emulator/history/replay';
import type { StopReason } from '../../../emulator/machine/machine';
import type { SourceMap } from '../../../toolchain/project/source-map';
import { waypointOf } from './narrate';
import {
  addressAt,
  csrPlace,
  isMemory,
  isRegister,
  memoryPlace,
  type Place,
  placeName,
  portAt,
  valueAt,
} from './place';
import { FOLLOWED_CSRS, Recording } from './recording';
import { copyChain, type Write } from './steps';
import type { Waypoint } from '../symptom';

/** Without a `write`, the value has been there all along. */
export interface Origin extends Waypoint {
  readonly write?: Write;
}

const MAX_WRITES = 12;
const FIRST_SPAN = 2048;

/** The search blocks the debugger, and so many cycles of work take a second or two. Sleep takes none. */
const MOST_WORK_CYCLES = 200_000_000;
const MOST_STOPS = 8_000_000;

/** Beyond this, a replay would take seconds. */
export const LONGEST_REPLAY_CYCLES = 300_000_000;

/** The cycle in which the last change to a place began, between two cycles. It leaves the replay somewhere in between. */
function lastWriteWithin(
  place: Place,
  from: number,
  to: number,
  replay: Replay,
  mustChange: boolean,
): number | undefined {
  const { machine } = replay;
  const { hart, code, bus } = machine;
  const byTraps = [Csr.Mepc, Csr.Mcause, Csr.Mstatus].map(csrPlace).includes(place);
  const writes = (instruction: Instruction): boolean =>
    isRegister(place)
      ? instruction.rd === place || (instruction.spec.op === Op.Ecall && machine.board.host !== undefined)
      : (writesCsr(instruction) && csrPlace(instruction.csr) === place) ||
        (instruction.spec.op === Op.Mret && place === csrPlace(Csr.Mstatus));
  let last: number | undefined;
  replay.seek(from);
  code.setBreakpoints([], isMemory(place) ? undefined : writes);
  bus.watch(isMemory(place) ? [{ address: addressAt(place), bytes: 4 }] : []);
  const { onStore } = bus;
  let held = valueAt(place, machine);
  bus.onStore = (address, size): void => {
    onStore?.(address, size);
    if (memoryPlace(address) >= place + 4 || place >= memoryPlace(address) + size) return;
    if (!mustChange || held !== valueAt(place, machine)) last = hart.cycle;
    held = valueAt(place, machine);
  };
  hart.observer = { trapped: (): void => void (byTraps && (last = hart.cycle - 1)), returned: (): void => undefined };
  for (let before = -1; hart.cycle < to && hart.cycle > before;) {
    before = hart.cycle;
    let value = 0;
    const isWriter = !hart.isAsleep && code.hasBreakpoint(hart.pc);
    // A service writes only some registers.
    const kept = code.instructionAt(hart.pc)?.spec.op === Op.Ecall ? valueAt(place, machine) : undefined;
    const look = (stop: StopReason): void => {
      if (isWriter && !hart.justTrapped && valueAt(place, machine) !== kept) last = before;
      if (stop === 'suspended' && !machine.board.host && !isMemory(place)) last = hart.cycle - 1;
      value = valueAt(place, machine);
    };
    if (isWriter) replay.step(look);
    else replay.run(hart.isAsleep ? Math.min(to, machine.afterWorking(0)) : to, look);
    if (replay.wasEdited && valueAt(place, machine) !== value) last = hart.cycle - 1;
  }
  code.setBreakpoints([]);
  bus.watch([]);
  [bus.onStore, hart.observer] = [onStore, undefined];
  return last;
}

/** The cycle of the last write to a place. With `mustChange`, storing what is there already does not count. */
export function lastWrite(
  place: Place,
  before: number,
  replay: Replay,
  mustChange = false,
): number | 'never' | 'too-far' {
  const { machine } = replay;
  let work = 0;
  for (let [to, span] = [before, FIRST_SPAN]; to > 0;) {
    if (work > MOST_WORK_CYCLES) return 'too-far';
    const from = Math.max(0, to - span);
    replay.seek(from);
    const [{ cyclesSkipped }, { accesses }] = [machine, machine.bus];
    const found = lastWriteWithin(place, from, to, replay, mustChange);
    if (found !== undefined) return found;
    const spent =
      to -
      from -
      (machine.cyclesSkipped - cyclesSkipped) +
      ((machine.bus.accesses - accesses) * MOST_WORK_CYCLES) / MOST_STOPS;
    work += spent;
    [to, span] = [from, span * (spent < MOST_WORK_CYCLES / 64 ? 8 : 1)];
  }
  return 'never';
}

/** How the value that a place holds at a cycle came there: from where it was made, through each copy. */
export function originOf(place: Place, cycle: number, history: History, map: SourceMap): Origin[] {
  const replay = new Replay(history.machine.twin(), history.checkpoints);
  const { machine } = replay;
  const waypoints: Origin[] = [];
  for (
    let wanted: { place: Place; before: number } | undefined = { place, before: cycle };
    wanted && waypoints.length < MAX_WRITES;
  ) {
    const isDevice = portAt(wanted.place, machine) !== undefined;
    const at: number | string = isDevice ? 'never' : lastWrite(wanted.place, wanted.before, replay);
    if (typeof at !== 'number') {
      replay.seek(wanted.before);
      const [name, value] = [placeName(wanted.place, machine, map), hex(valueAt(wanted.place, machine))];
      const isHardware =
        isDevice || (!isMemory(wanted.place) && !isRegister(wanted.place) && !FOLLOWED_CSRS.includes(wanted.place));
      waypoints.unshift(
        isHardware
          ? {
              address: machine.hart.pc,
              cycle: wanted.before,
              message: `${name} is ${value}, which comes from the hardware.`,
            }
          : at === 'never'
            ? { address: machine.image.entry, cycle: 0, message: `${name} has held ${value} since the start.` }
            : {
                address: machine.hart.pc,
                cycle: wanted.before,
                message: `${name} is ${value}. It was written too long ago to find out where.`,
              },
      );
      break;
    }
    replay.seek(Math.max(0, at - 4));
    const recording = new Recording(replay, map);
    recording.recordTo(at + 1);
    const holder = recording.holder(wanted.place);
    // A trap only takes note of the registers.
    const write = copyChain(holder).find(({ step, isCopy }) => step.kind !== 'trap' || !isCopy) ?? holder;
    const waypoint = { ...waypointOf(write, recording), write };
    const isRepeat = waypoints.some(({ address }) => address === waypoint.address) && !write.isCopy;
    if (isRepeat) break;
    if (waypoints.length === 0 || map.describe(waypoints[0].address) !== map.describe(waypoint.address) || write.isCopy)
      waypoints.unshift(waypoint);
    wanted =
      write.source && write.step.kind === 'instruction'
        ? { place: write.source.place, before: write.step.cycle }
        : undefined;
  }
  return waypoints;
}
