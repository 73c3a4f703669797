import { Op } from '../../../base/isa/instructions';
import { registerName } from '../../../base/isa/registers';
import type { Replay } from '../../../emulator/history/replay';
import type { SourceMap } from '../../../toolchain/project/source-map';
import type { Process } from '../../processes/process';
import { addressAt, isMemory, MEPC, portAt } from './place';
import { Recording } from './recording';

/** A handler has put a program's registers away by then. */
const LONGEST_SAVE_CYCLES = 1500;
const MOST_PROCESSES = 16;

export interface SavedWord {
  readonly label: string;
  /** Absent while the handler has yet to store it. */
  readonly value?: number;
}

/**
 * Which words hold which process's registers, by address. Each process's last trap is replayed to see where they went,
 * and past the present if need be, so that a control block keeps its labels while it is being filled.
 */
export function savedWords(
  processes: readonly Process[],
  present: number,
  replay: Replay,
  map: SourceMap,
): Map<number, SavedWord> {
  const words = new Map<number, SavedWord>();
  const trapped = processes
    .filter(({ flows: [flow] }) => flow.cycle > 0 && flow.cycle <= present)
    .sort((a, b) => a.flows[0].cycle - b.flows[0].cycle);
  for (const { origin, flows } of trapped.slice(-MOST_PROCESSES)) {
    const { cycle } = flows[0];
    replay.seek(Math.max(0, cycle - 3));
    const recording = new Recording(replay, map);
    recording.recordTo(cycle);
    const trap = recording.steps.findLast(({ kind }) => kind === 'trap');
    const end = cycle + LONGEST_SAVE_CYCLES;
    for (
      let before = -1;
      recording.last.visit === trap?.visit &&
      recording.last.instruction?.spec.op !== Op.Mret &&
      before < replay.machine.hart.cycle;
    ) {
      before = replay.machine.hart.cycle;
      recording.recordTo(Math.min(end, before + 1));
    }
    for (const { stored, cycle: storedAt } of trap?.visit.steps ?? []) {
      if (!stored?.held || !isMemory(stored.place) || portAt(stored.place, replay.machine)) continue;
      const what = stored.held.place === MEPC ? 'pc' : registerName(stored.held.place);
      const [address, label] = [addressAt(stored.place), `${what} of ${origin.name}`];
      if (storedAt < present) words.set(address, { label, value: stored.value });
      else if (!words.has(address)) words.set(address, { label });
    }
  }
  return words;
}
