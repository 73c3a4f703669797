import { presentWait } from '../../analysis/causes/recording/wait';
import type { Image } from '../../base/board/image';
import { Mode } from '../../base/isa/causes';
import { hex } from '../../base/isa/numbers';
import { utf8Of } from '../../base/support/bytes';
import { count } from '../../base/support/wording';
import { coloursOf } from '../../emulator/boards/devices/pixel-display';
import type { Engine } from '../../emulator/jit/jit';
import { type CourseMachine, courseMachine } from '../../emulator/machine/course-machine';
import type { StopReason } from '../../emulator/machine/machine';
import { DataMemory, Page } from '../../emulator/memory/data-memory';
import { addressesOf } from '../../toolchain/assembler/program';
import { imageOf } from '../../toolchain/project/image';
import type { Project } from '../../toolchain/project/load-project';
import { type Failure, type Moment, Untested } from './failure';
import { labelAddresses } from './labels';
import type { Edge, Observation, Stay } from './observation';
import { endsWithKeys, type Scenario, type Watch } from './scenario';
import { shortfall } from './shortfalls';
import { foundFor } from './wrong-content';

/** No correct kernel comes near these in any scenario. They keep a wild one from taking long. */
const MAX_TRAPS = 20_000;
const MAX_STAYS = 2500;
const MAX_PAGES = 200;
/** A course's own scenario may be all traps. */
const MAX_TRAPS_OF_A_COURSE = 200_000;
/** How often a run that only waits for more keys is looked for. */
const SLICE_CYCLES = 2000;

/** Setting up the page tables costs more than most scenarios, so all runs of a thread share them. */
let sharedMemory: DataMemory | undefined;

export function scenarioMachine(image: Image, { keys, typed }: Scenario, engine?: Engine): CourseMachine {
  sharedMemory ??= new DataMemory();
  sharedMemory.reset();
  const machine = courseMachine(image, { script: keys, memory: sharedMemory, engine });
  if (typed) machine.board.type(utf8Of(typed), 0);
  return machine;
}

export interface ObserverOptions {
  /** The highest address that the OS may write. */
  readonly memoryBound?: number;
  /** In place of the project's own. */
  readonly image?: Image;
}

/** Runs a scenario at full speed: all that is noted happens at a trap, a return or an unusual access. One runs at a time. */
export class Observer {
  readonly machine: CourseMachine;
  private readonly stays: Stay[] = [];
  private readonly shown: Observation['shown'] = [];
  private firsts: Pick<Observation, 'firstDrop' | 'firstInterrupt' | 'strayStore'> = {};
  private start?: Edge;
  private readonly hasGoal: boolean;
  private readonly reached = new Map<string, Edge>();
  private resets = 0;
  private isFinished = false;

  constructor(
    private readonly project: Project,
    private readonly scenario: Scenario,
    { memoryBound = Infinity, image }: ObserverOptions = {},
  ) {
    // Compiling a changed kernel would take longer than its one run.
    const machine = (this.machine = scenarioMachine(image ?? imageOf(project), scenario, image && 'interpreter'));
    const { hart, bus, board, memory } = machine;
    const { watch } = scenario;
    const here = (): Moment => ({ cycle: hart.cycle, address: hart.pc });
    hart.observer = {
      trapped: (cause): void => {
        if (cause < 0 && !this.firsts.firstInterrupt)
          this.firsts = { ...this.firsts, firstInterrupt: { cycle: hart.cycle, address: hart.previousPc, cause } };
        if (this.start) this.stays.push({ start: this.start, end: this.edge(hart.previousPc), cause });
        this.start = undefined;
        if (watch ? hart.traps > MAX_TRAPS_OF_A_COURSE : hart.traps > MAX_TRAPS || this.stays.length > MAX_STAYS)
          machine.requestStop();
      },
      returned: (): void => {
        if (hart.mode === Mode.User) this.start = this.edge(hart.pc);
      },
    };
    // The first store to any page goes through the bus. Only a bound within a page needs each one to be seen.
    memory.save();
    const { from, to } = watch?.writable ?? { from: 0, to: watch ? Infinity : memoryBound };
    const edges = [from, to + 1].filter((address) => address % Page.Size > 0);
    if (edges.length > 0) bus.watch(edges.map((address) => ({ address, bytes: 1 })));
    const isPixel = (address: number): boolean =>
      board.screen !== undefined && (address - board.screen.range.address) >>> 0 < board.screen.range.bytes;
    bus.onAccess = (address, size, isStore): void => {
      if (!isStore) return;
      const isOutside = address >>> 0 < from || (address >>> 0) + size - 1 > to;
      if (
        isOutside &&
        !this.firsts.strayStore &&
        hart.mode === Mode.Machine &&
        !board.registerAt(address) &&
        !isPixel(address)
      )
        this.firsts = { ...this.firsts, strayStore: { ...here(), target: address } };
      if (memory.pagesInUse > MAX_PAGES) machine.requestStop();
    };
    board.ports.onTaken = (byte): void => void this.shown.push({ ...here(), byte });
    board.ports.onDropped = (byte): void => void (this.firsts = { firstDrop: { ...here(), byte }, ...this.firsts });

    if (watch) this.watchLabels(watch);
    const goals = watch ? [] : addressesOf('done', project.programs.slice(1));
    this.hasGoal = goals.length > 0;
    machine.code.setBreakpoints(goals);
  }

  /** The run so far. A later call goes on from there. */
  runTo(cycle = Infinity): Observation {
    const { machine, project, scenario, shown } = this;
    const { hart } = machine;
    const stop = this.advance(Math.min(cycle, scenario.cycles));
    const isOver = this.isFinished || stop !== 'cycle-limit' || hart.cycle >= scenario.cycles;
    const open = this.start;
    return {
      project,
      stays: open ? [...this.stays, { start: open, end: this.edge(hart.pc) }] : this.stays,
      shown,
      ...this.firsts,
      end: { cycle: hart.cycle, address: open?.address ?? hart.pc },
      abort: isOver && !this.isFinished ? this.abortAt(stop) : undefined,
      reached: this.reached,
      resets: this.resets,
      last: isOver && scenario.watch ? this.lastState(scenario.watch) : undefined,
      isOver,
      traps: hart.traps,
    };
  }

  private advance(limit: number): StopReason {
    const { machine, scenario } = this;
    const { hart, board } = machine;
    for (;;) {
      const stop = machine.run(endsWithKeys(scenario) ? Math.min(limit, hart.cycle + SLICE_CYCLES) : limit);
      if (stop === 'suspended') this.resets++;
      else if (stop !== 'cycle-limit' || hart.cycle >= limit) return stop;
      else if (
        !board.keyboard.hasUnreadKey &&
        board.keyboard.nextArrival === Infinity &&
        hart.enabledInterrupts === 0
      ) {
        const ports = presentWait(machine)?.ports;
        if ((this.isFinished = ports?.length === 1 && ports[0] === 'keyboard_ready')) return stop;
      }
    }
  }

  private watchLabels({ reaches, avoids, characters }: Watch): void {
    const { machine, project, reached } = this;
    const labels = [...reaches, ...avoids].map((label) => ({ label, addresses: labelAddresses(label, project) }));
    for (const address of labels.flatMap(({ addresses }) => addresses)) machine.code.setProbe(address, true);
    machine.onProbe = (): void => {
      const { pc } = machine.hart;
      machine.code.setProbe(pc, false);
      for (const { label, addresses } of labels)
        if (addresses.includes(pc) && !reached.has(label)) reached.set(label, this.edge(pc));
      const isThrough =
        reaches.length > 0 && reaches.every((label) => reached.has(label)) && this.shown.length >= characters;
      this.isFinished ||= isThrough || avoids.some((label) => reached.has(label));
      if (this.isFinished) machine.requestStop();
    };
  }

  private lastState({ contents, showsPixels }: Watch): Observation['last'] {
    const { machine } = this;
    const peek = (address: number): number => machine.peek(address, 4);
    return {
      contents: contents.map((content) =>
        foundFor(content, this.project, (address, size) => machine.peek(address, size)),
      ),
      pixels: showsPixels && machine.board.screen ? coloursOf(machine.board.screen, peek) : [],
      isIdle: machine.hart.mode === Mode.Machine && presentWait(machine)?.isPolling === false,
    };
  }

  private edge(pc: number): Edge {
    const { cycle, previousPc, registers, retired } = this.machine.hart;
    // Making a typed array would take most of the time of a trap.
    const copy = new Array<number>(32);
    for (let register = 0; register < 32; register++) copy[register] = registers[register];
    return { cycle, address: previousPc, pc, registers: copy, retired };
  }

  private abortAt(stop: StopReason): Failure | undefined {
    const { machine } = this;
    const { cycle, pc, previousPc, mode } = machine.hart;
    const moment = { cycle, address: previousPc };
    if (stop === 'no-instruction')
      return new Untested(shortfall('no-instruction', { address: hex(pc) }), moment, {
        kind: 'destination',
      });
    if (stop === 'requested' || stop === 'memory-limit') {
      return new Untested(shortfall(machine.memory.pagesInUse > MAX_PAGES ? 'wild-stores' : 'endless-traps'), moment);
    }
    if (!this.hasGoal || stop === 'breakpoint') return undefined;
    const key = mode === Mode.User ? 'end-not-reached' : stop === 'halted' ? 'halted-early' : 'still-in-kernel';
    return new Untested(shortfall(key, { cycles: count(cycle, 'cycle') }), {
      cycle,
      address: pc,
    });
  }
}
