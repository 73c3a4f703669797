import type { Image } from '../../base/board/image';
import { type Cause, Mode } from '../../base/isa/causes';
import { hex } from '../../base/isa/numbers';
import { grouped } from '../../base/support/wording';
import type { Engine } from '../../emulator/jit/jit';
import { type CourseMachine, courseMachine } from '../../emulator/machine/course-machine';
import type { StopReason } from '../../emulator/machine/machine';
import { DataMemory, Page } from '../../emulator/memory/data-memory';
import { addressesOf } from '../../toolchain/assembler/program';
import { imageOf } from '../../toolchain/project/image';
import type { Project } from '../../toolchain/project/load-project';
import { type Failure, type Moment, Untested } from './failure';
import type { Scenario } from './scenario';

/** The processor at one edge of a stay. `address` is the `mret` at its start, and the trapping instruction at its end. */
export interface Edge extends Moment {
  readonly pc: number;
  readonly registers: Int32Array;
  readonly retired: number;
}

/** A stretch of time in user mode. The last one may be cut off by the end of the run, and then has no cause. */
export interface Stay {
  readonly start: Edge;
  readonly end: Edge;
  readonly cause?: Cause;
}

/** What can be seen of a run from outside. */
export interface Observation {
  readonly project: Project;
  readonly stays: Stay[];
  readonly shown: (Moment & { readonly byte: number })[];
  readonly end: Moment;
  /** Set if the run crashed, or did not reach `done`. */
  readonly abort?: Failure;
  readonly isOver: boolean;
  readonly traps: number;
  readonly firstDrop?: Moment & { readonly byte: number };
  readonly firstInterrupt?: Moment & { readonly cause: Cause };
  /** The first store above the task's bound. Our programs store nothing. */
  readonly strayStore?: Moment & { readonly target: number };
}

/** No correct kernel comes near these in any scenario. They keep a wild one from taking long. */
const MAX_TRAPS = 20_000;
const MAX_STAYS = 2500;
const MAX_PAGES = 200;

/** Setting up the page tables costs more than most scenarios, so all runs of a thread share them. */
let sharedMemory: DataMemory | undefined;

export function scenarioMachine(image: Image, { keys }: Scenario, engine?: Engine): CourseMachine {
  sharedMemory ??= new DataMemory();
  sharedMemory.reset();
  return courseMachine(image, { script: keys, memory: sharedMemory, engine });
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

  constructor(
    private readonly project: Project,
    private readonly scenario: Scenario,
    { memoryBound = Infinity, image }: ObserverOptions = {},
  ) {
    // Compiling a changed kernel would take longer than its one run.
    const machine = (this.machine = scenarioMachine(image ?? imageOf(project), scenario, image && 'interpreter'));
    const { hart, bus, board, memory } = machine;
    const here = (): Moment => ({ cycle: hart.cycle, address: hart.pc });
    hart.observer = {
      trapped: (cause): void => {
        if (cause < 0 && !this.firsts.firstInterrupt)
          this.firsts = { ...this.firsts, firstInterrupt: { cycle: hart.cycle, address: hart.previousPc, cause } };
        if (this.start) this.stays.push({ start: this.start, end: this.edge(hart.previousPc), cause });
        this.start = undefined;
        if (hart.traps > MAX_TRAPS || this.stays.length > MAX_STAYS) machine.requestStop();
      },
      returned: (): void => {
        if (hart.mode === Mode.User) this.start = this.edge(hart.pc);
      },
    };
    // The first store to any page goes through the bus. Only a bound within a page needs each one to be seen.
    memory.save();
    if (memoryBound < Page.OffsetMask) bus.watch([{ address: 0, bytes: 1 }]);
    bus.onAccess = (address, size, isStore): void => {
      if (!isStore) return;
      if ((address >>> 0) + size - 1 > memoryBound && !this.firsts.strayStore && !board.registerAt(address))
        this.firsts = { ...this.firsts, strayStore: { ...here(), target: address } };
      if (memory.pagesInUse > MAX_PAGES) machine.requestStop();
    };
    board.ports.onTaken = (byte): void => void this.shown.push({ ...here(), byte });
    board.ports.onDropped = (byte): void => void (this.firsts = { firstDrop: { ...here(), byte }, ...this.firsts });

    const goals = addressesOf('done', project.programs.slice(1));
    this.hasGoal = goals.length > 0;
    machine.code.setBreakpoints(goals);
  }

  /** The run so far. A later call goes on from there. */
  runTo(cycle = Infinity): Observation {
    const { machine, project, scenario, shown } = this;
    const { hart } = machine;
    const stop = machine.run(Math.min(cycle, scenario.cycles));
    const isOver = stop !== 'cycle-limit' || hart.cycle >= scenario.cycles;
    const open = this.start;
    return {
      project,
      stays: open ? [...this.stays, { start: open, end: this.edge(hart.pc) }] : this.stays,
      shown,
      ...this.firsts,
      end: { cycle: hart.cycle, address: open?.address ?? hart.pc },
      abort: isOver ? this.abortAt(stop) : undefined,
      isOver,
      traps: hart.traps,
    };
  }

  private edge(pc: number): Edge {
    const { cycle, previousPc, registers, retired } = this.machine.hart;
    return { cycle, address: previousPc, pc, registers: registers.slice(0, 32), retired };
  }

  private abortAt(stop: StopReason): Failure | undefined {
    const { machine } = this;
    const { cycle, pc, previousPc, mode } = machine.hart;
    const moment = { cycle, address: previousPc };
    if (stop === 'no-instruction')
      return new Untested('the machine to go on', `it came to ${hex(pc)}, where there is no instruction`, moment, {
        kind: 'destination',
      });
    if (stop === 'requested' || stop === 'memory-limit') {
      const excess =
        machine.memory.pagesInUse > MAX_PAGES
          ? 'the OS wrote all over memory'
          : 'the handler was entered again and again';
      return new Untested('the user program to get on', excess, moment);
    }
    if (!this.hasGoal || stop === 'breakpoint') return undefined;
    const where = mode === Mode.User ? 'it had not' : 'the OS was still at work';
    return new Untested('the user program to reach its end', `after ${grouped(cycle)} cycles ${where}`, {
      cycle,
      address: pc,
    });
  }
}

/** The cycle by which a run had been quiet for too long, if it was. */
export function stallOf({ shown, stays, end }: Observation, { patience }: Scenario): number | undefined {
  const last = patience?.for === 'character' ? shown.at(-1) : stays.at(-1)?.start;
  const deadline = (last?.cycle ?? 0) + (patience?.cycles ?? Infinity);
  return deadline <= end.cycle ? deadline : undefined;
}
