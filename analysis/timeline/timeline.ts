import { Cause, causeName, Mode, trapKind } from '../../base/isa/causes';
import { lastAtMost } from '../../base/support/search';
import { characterLiteral } from '../../base/support/wording';
import type { Machine } from '../../emulator/machine/machine';
import { isCourse } from '../../emulator/machine/machines';
import type { ProcessTracker } from '../processes/process-tracker';
import { KERNEL_LANE, SwitchLog } from './switch-log';
import type { TimelineBar, TimelineMark, TimelineWindow } from './timeline-window';

/** Up to this many switches per column of pixels are given one by one. More are sampled. */
const EXACT_PER_COLUMN = 1;
const SAMPLE_PER_COLUMN = 96;
const SHARE_STEPS = 16;
/** With more ended processes than this in the window, they share a lane. */
const MOST_ENDED_LANES = 4;
const MAX_LANES = 0xffff;
const ENDED_LANE = MAX_LANES + 1;

/** A turn is looked for this far beyond the window's edges. */
const LONGEST_TURN_ENTRIES = 400;

/** Records who runs when. A query costs time by its width in pixels, however long the run is. */
export class Timeline {
  private readonly log = new SwitchLog();
  private readonly names = new Map<number, string>([[KERNEL_LANE, 'kernel']]);
  private readonly keys: { cycle: number; byte: number }[] = [];

  constructor(
    machine: Machine,
    private readonly tracker: ProcessTracker,
  ) {
    const { hart, board } = machine;
    this.log.append(0, KERNEL_LANE, 0);
    const goesOn = (): void => {
      const { origin, flows } = tracker.current;
      const isKernel = flows.length > 1 || (origin.kind === 'boot' && hart.mode === Mode.Machine);
      const lane = isKernel ? KERNEL_LANE : Math.min(origin.id, MAX_LANES);
      if (!isKernel) this.names.set(lane, origin.name);
      this.log.append(hart.cycle, lane, 0);
    };
    tracker.listen({
      trapped: (cause) => this.log.append(hart.cycle, KERNEL_LANE, cause),
      returned: goesOn,
      switched: goesOn,
    });
    if (board.host) this.names.set(KERNEL_LANE, tracker.current.origin.name);
    if (!isCourse(machine)) return;
    machine.board.onKey = (byte, cycle): void => {
      if (cycle > (this.keys.at(-1)?.cycle ?? -1)) this.keys.push({ cycle, byte });
    };
  }

  dropAfter(cycle: number): void {
    this.log.dropAfter(cycle);
    this.keys.length = this.keyIndexAt(cycle) + 1;
  }

  /** `end` is the last cycle of the run so far. */
  window(from: number, to: number, columns: number, end: number): TimelineWindow {
    const { log } = this;
    const [first, last] = [Math.max(0, log.indexAt(from)), log.indexAt(to)];
    const isExact = last - first <= EXACT_PER_COLUMN * columns;
    const { tracker } = this;
    const view = (laneOf: (lane: number) => number): { bars: TimelineBar[]; marks: TimelineMark[] } =>
      isExact
        ? this.exact(first, last, end, laneOf)
        : this.sampled(from, Math.min(to, end), (to - from) / columns, laneOf);
    const plain = view((lane) => lane);
    const shown = new Set(plain.bars.map(({ lane }) => lane));
    const ended = new Set([...shown].filter((lane) => lane !== KERNEL_LANE && tracker.hasEnded(lane)));
    const isFolded = ended.size > MOST_ENDED_LANES;
    const laneOf = (lane: number): number => (isFolded && ended.has(lane) ? ENDED_LANE : lane);
    const { bars, marks } = isFolded ? view(laneOf) : plain;
    const ids = new Set([
      KERNEL_LANE,
      ...tracker.processes.map(({ origin }) => origin.id).filter((id) => this.names.has(id)),
      ...[...shown].map(laneOf),
    ]);
    return {
      from,
      to,
      isExact,
      lanes: [...ids]
        .sort((a, b) => a - b)
        .map((id) => ({ id, name: this.names.get(id) ?? `${ended.size} that have ended` })),
      current: Math.min(tracker.current.origin.id, MAX_LANES),
      bars,
      turns: isExact ? this.turns(first, last).map((turn) => ({ ...turn, lane: laneOf(turn.lane) })) : [],
      marks: [...marks, ...this.keyMarks(from, to, columns)],
    };
  }

  private exact(
    first: number,
    last: number,
    end: number,
    laneOf: (lane: number) => number,
  ): { bars: TimelineBar[]; marks: TimelineMark[] } {
    const { log } = this;
    const [bars, marks]: [TimelineBar[], TimelineMark[]] = [[], []];
    for (let index = first; index <= last; index++) {
      const start = log.cycleAt(index);
      bars.push({ lane: laneOf(log.laneAt(index)), start, end: index + 1 < log.length ? log.cycleAt(index + 1) : end });
      if (log.causeAt(index) !== 0) marks.push(trapMark(start, log.causeAt(index)));
    }
    return { bars, marks };
  }

  private sampled(
    from: number,
    to: number,
    step: number,
    laneOf: (lane: number) => number,
  ): { bars: TimelineBar[]; marks: TimelineMark[] } {
    const { log } = this;
    const [bars, marks]: [TimelineBar[], TimelineMark[]] = [[], []];
    const openBars = new Map<number, TimelineBar>();
    for (let start = from; start < to; start += step) {
      const end = Math.min(start + step, to);
      const first = Math.max(0, log.indexAt(start));
      const causes = new Set([0]);
      const times = new Map<number, number>();
      let seenTo = start;
      for (
        let index = first;
        index < Math.min(log.length, first + SAMPLE_PER_COLUMN) && log.cycleAt(index) < end;
        index++
      ) {
        const [lane, cause] = [laneOf(log.laneAt(index)), index === first ? 0 : log.causeAt(index)];
        const until = Math.min(end, index + 1 < log.length ? log.cycleAt(index + 1) : end);
        times.set(lane, (times.get(lane) ?? 0) + until - seenTo);
        seenTo = until;
        if (!causes.has(cause)) marks.push(trapMark(log.cycleAt(index), cause));
        causes.add(cause);
      }
      for (const [lane, time] of times) {
        const share = Math.max(1, Math.round((SHARE_STEPS * time) / (seenTo - start))) / SHARE_STEPS;
        const open = openBars.get(lane);
        if (open && open.end >= start && open.share === share) open.end = end;
        else openBars.set(lane, bars[bars.push({ lane, start, end, share }) - 1]);
      }
    }
    return { bars, marks };
  }

  /** A turn lasts from when a process gets the processor until the timer or another process takes it. */
  private turns(first: number, last: number): TimelineBar[] {
    const { log } = this;
    const turns: TimelineBar[] = [];
    const [from, to] = [
      Math.max(0, first - LONGEST_TURN_ENTRIES),
      Math.min(log.length - 2, last + LONGEST_TURN_ENTRIES),
    ];
    let open: TimelineBar | undefined;
    let sawStart = from === 0;
    for (let index = from; index <= to; index++) {
      const lane = log.laneAt(index);
      const isOver =
        lane === KERNEL_LANE ? log.causeAt(index) === Cause.Timer : open !== undefined && open.lane !== lane;
      if (isOver) {
        if (open && sawStart) turns.push(open);
        [open, sawStart] = [undefined, true];
      }
      if (lane === KERNEL_LANE) continue;
      open ??= { lane, start: log.cycleAt(index), end: 0 };
      open.end = log.cycleAt(index + 1);
    }
    if (open && sawStart && log.causeAt(to + 1) === Cause.Timer) turns.push(open);
    return turns.filter(({ start, end }) => end >= log.cycleAt(first) && start <= log.cycleAt(Math.max(first, last)));
  }

  private keyIndexAt(cycle: number): number {
    return lastAtMost(this.keys.length, (index) => this.keys[index].cycle, cycle);
  }

  private keyMarks(from: number, to: number, columns: number): TimelineMark[] {
    const marks: TimelineMark[] = [];
    for (let index = this.keyIndexAt(from - 1) + 1; index < this.keys.length && this.keys[index].cycle <= to;) {
      const { cycle, byte } = this.keys[index];
      marks.push({ kind: 'key', cycle, label: characterLiteral(byte) });
      index = this.keyIndexAt(cycle + (to - from) / columns) + 1;
    }
    return marks;
  }
}

function trapMark(cycle: number, cause: Cause): TimelineMark {
  return { kind: trapKind(cause), cycle, label: causeName(cause) };
}
