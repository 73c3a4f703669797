import type { Hart } from '../hart/hart';
import type { Machine } from '../machine/machine';
import type { MemoryImage } from '../memory/data-memory';

type HartScalars = Pick<
  Hart,
  | 'pc'
  | 'previousPc'
  | 'mode'
  | 'cycle'
  | 'instructions'
  | 'traps'
  | 'lastTrapAt'
  | 'isAsleep'
  | 'sleptAfter'
  | 'reserved'
>;

/** All of a machine's state but its input. It is never changed, and fits any machine with the same programs. */
export interface Snapshot {
  readonly hart: HartScalars;
  readonly registers: readonly number[];
  readonly csrs: readonly number[];
  readonly records: readonly object[];
  readonly memory: MemoryImage;
}

/** The state that is kept in flat objects of numbers. */
function recordsOf({ hart: { csrs }, board }: Machine): object[] {
  return [csrs.counters.mcycle, csrs.counters.minstret, ...board.records];
}

export function takeSnapshot(machine: Machine): Snapshot {
  const {
    pc,
    previousPc,
    mode,
    cycle,
    instructions,
    traps,
    lastTrapAt,
    isAsleep,
    sleptAfter,
    reserved,
    isa,
    registers,
    csrs,
  } = machine.hart;
  return {
    hart: { pc, previousPc, mode, cycle, instructions, traps, lastTrapAt, isAsleep, sleptAfter, reserved },
    registers: Array.from(registers.subarray(0, 32)),
    csrs: isa.csrs.map(({ number }) => csrs.stored[number]),
    records: recordsOf(machine).map((record) => ({ ...record })),
    memory: machine.memory.save(),
  };
}

export function restoreSnapshot(machine: Machine, snapshot: Snapshot): void {
  const { hart } = machine;
  Object.assign(hart, snapshot.hart);
  hart.registers.set(snapshot.registers);
  hart.csrs.pmpChanges++;
  hart.isa.csrs.forEach(({ number }, index) => (hart.csrs.stored[number] = snapshot.csrs[index]));
  recordsOf(machine).forEach((record, index) => Object.assign(record, snapshot.records[index]));
  machine.memory.restore(snapshot.memory);
  machine.board.reschedule();
  hart.protection?.update();
}
