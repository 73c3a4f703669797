import { setImmediate as letEventsIn, setTimeout as sleep } from 'node:timers/promises';
import { explainEnding } from '../../analysis/findings/explain-ending';
import { formatFinding } from '../../analysis/findings/paragraphs';
import { Findings } from '../../analysis/findings/findings';
import { ProcessTracker } from '../../analysis/processes/process-tracker';
import type { AddressRange } from '../../base/board/address-range';
import { VIRT_CYCLES_PER_SECOND } from '../../base/board/virt-board';
import { Pacer } from '../../base/support/pacer';
import { DEBUGGER_HISTORY, History } from '../../emulator/history/history';
import { previousMoment } from '../../emulator/history/previous-moment';
import { probeForIdle } from '../../emulator/machine/idle';
import { type Ending, isEnding, type Machine, type StopReason } from '../../emulator/machine/machine';
import type { SourceMap } from '../../toolchain/project/source-map';

export interface Watchpoint extends AddressRange {
  readonly kind: 'watch' | 'rwatch' | 'awatch';
}

export type Halt = Ending | Watchpoint | 'breakpoint' | 'stepped' | 'interrupted' | 'start';

const SLICE_CYCLES = 500_000;
const REST_MS = 10;
const MOST_QUEUED = 1024;

/**
 * Moves a machine through its history as GDB expects. On RISC-V, GDB wants a watchpoint to stop just short of the
 * access, in either direction, and then steps over that itself.
 */
export class Target {
  breakpoints: number[] = [];
  watchpoints: Watchpoint[] = [];
  isInterrupted = false;
  private readonly history: History;
  private readonly findings: Findings;
  private readonly queued: Uint8Array[] = [];
  private access?: { readonly watchpoint: Watchpoint; readonly cycle: number };

  constructor(
    readonly machine: Machine,
    private readonly map: SourceMap,
    private readonly output: { show(byte: number): void; say(message: string): void; drain(): Promise<void> },
  ) {
    const tracker = new ProcessTracker(machine, map, false);
    this.history = new History(machine, tracker, DEBUGGER_HISTORY);
    this.findings = new Findings(this.history, map, tracker);
    machine.board.keyboard.isOpen = true;
    machine.board.display.onByte = (byte): void => void (this.findings.watch.muted || output.show(byte));
    machine.bus.onAccess = (address, size, isStore): void => {
      const watchpoint = this.watchpoints.find(
        (one) =>
          one.kind !== (isStore ? 'rwatch' : 'watch') &&
          address >>> 0 < one.address + one.bytes &&
          one.address < (address >>> 0) + size,
      );
      if (!watchpoint) return;
      this.access = { watchpoint, cycle: machine.hart.cycle };
      machine.requestStop();
    };
  }

  /** Any change from outside starts a new future. */
  edit(change: () => void): void {
    this.branch();
    change();
    this.history.recordEdit();
  }

  type(keys: string | Uint8Array): void {
    this.branch();
    this.machine.type(keys);
  }

  /** For keys that may come during a search through the past. They are typed when the machine next runs on. */
  queue(keys: Uint8Array): void {
    if (this.queued.length < MOST_QUEUED) this.queued.push(keys);
  }

  /** The disk follows the furthest moment of the run. */
  async forward(isStep: boolean): Promise<Halt> {
    const halt = await this.runOn(isStep);
    if (this.machine.hart.cycle >= this.history.end) this.machine.board.saveFiles?.();
    return halt;
  }

  private async runOn(isStep: boolean): Promise<Halt> {
    const { machine, history } = this;
    const { hart } = machine;
    const { instructions } = hart;
    const pacer = new Pacer();
    pacer.start(hart.cycle, performance.now());
    this.arm();
    for (let isFirst = true; !this.isInterrupted; isFirst = false) {
      const keys = machine.board.keyboard.queuedAt(hart.cycle) < MOST_QUEUED ? this.queued.shift() : undefined;
      if (keys) this.type(keys);
      const allowed = pacer.limit(
        hart.cycle,
        performance.now(),
        hart.isa.isStandard ? VIRT_CYCLES_PER_SECOND : Infinity,
      );
      const limit = Math.min(allowed, machine.afterWorking(SLICE_CYCLES));
      let stop: StopReason | 'idle' = isStep || isFirst ? history.step(limit) : history.run(limit);
      if (stop === 'cycle-limit' && !this.access && !isStep && !isFirst)
        stop = probeForIdle(machine, (until) => history.run(until));
      for (const finding of this.findings.update(stop === 'halted')) this.output.say(formatFinding(finding));
      const { access } = this;
      if (access) {
        await this.travelling(() => history.seek(access.cycle));
        return access.watchpoint;
      }
      if (stop !== 'idle' && isEnding(stop)) {
        machine.board.display.flush();
        if (stop !== 'exit') this.output.say(explainEnding(stop, machine, this.map));
        return stop;
      }
      if (stop === 'suspended' || (isStep && hart.instructions > instructions)) return 'stepped';
      if (this.isAtBreakpoint) return 'breakpoint';
      await this.output.drain();
      await (stop === 'idle' || stop === 'waiting' || hart.cycle >= allowed ? sleep(REST_MS) : letEventsIn());
    }
    return 'interrupted';
  }

  backward(isStep: boolean): Promise<Halt> {
    const { history } = this;
    const origin = this.machine.hart.cycle;
    this.arm();
    return this.travelling(async () => {
      if (origin === 0) return 'start';
      const first = isStep ? previousMoment(history, () => false) : 0;
      for (let end = origin; end > first;) {
        const start = Math.max(first, history.checkpoints.at(end - 1).cycle);
        const found = this.lastHaltWithin(start, end);
        history.seek(found?.cycle ?? start);
        if (found) return found.halt;
        await letEventsIn();
        if (this.isInterrupted) return 'interrupted';
        end = start;
      }
      return isStep ? 'stepped' : 'start';
    });
  }

  private get isAtBreakpoint(): boolean {
    const { hart, code, dueInterrupt } = this.machine;
    return code.hasBreakpoint(hart.pc) && !hart.isAsleep && dueInterrupt === undefined;
  }

  private lastHaltWithin(start: number, end: number): { cycle: number; halt: Halt } | undefined {
    const { history, machine } = this;
    const { hart } = machine;
    let last: { cycle: number; halt: Halt } | undefined;
    history.seek(start);
    for (let before = -1; hart.cycle < end && hart.cycle > before;) {
      before = hart.cycle;
      if (this.isAtBreakpoint) last = { cycle: before, halt: 'breakpoint' };
      const access = this.accessIn(() => (machine.code.hasBreakpoint(hart.pc) ? history.step(end) : history.run(end)));
      if (access) last = { cycle: hart.cycle, halt: access };
    }
    return last;
  }

  private accessIn(move: () => void): Watchpoint | undefined {
    delete this.access;
    move();
    return (this.access as Target['access'])?.watchpoint;
  }

  private arm(): void {
    this.machine.code.setBreakpoints(this.breakpoints);
    this.machine.bus.watch(this.watchpoints);
    [this.access, this.isInterrupted] = [undefined, false];
  }

  private async travelling<Result>(move: () => Result | Promise<Result>): Promise<Result> {
    const { watch } = this.findings;
    watch.muted = true;
    const result = await move();
    watch.muted = false;
    watch.forget();
    return result;
  }

  private branch(): void {
    this.history.branch();
    this.findings.dropAfter(this.machine.hart.cycle);
  }
}
