import { explainEnding } from '../../analysis/findings/explain-ending';
import { type Cause, Mode } from '../../base/isa/causes';
import { grouped } from '../../base/support/wording';
import { type CourseMachine, courseMachine } from '../../emulator/machine/course-machine';
import type { StopReason } from '../../emulator/machine/machine';
import { DataMemory } from '../../emulator/memory/data-memory';
import { addressesOf } from '../../toolchain/assembler/program';
import { imageOf } from '../../toolchain/project/image';
import type { Project } from '../../toolchain/project/load-project';
import { SourceMap } from '../../toolchain/project/source-map';
import { Failure, type Moment } from './failure';
import type { Scenario } from './scenario';

/** The processor at one edge of a stay. `address` is the `mret` at its start, and the trapping instruction at its end. */
export interface Edge extends Moment {
  readonly pc: number;
  readonly registers: readonly number[];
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
  firstDrop?: Moment & { readonly byte: number };
  firstInterrupt?: Moment & { readonly cause: Cause };
  /** The first stores to memory above 0xff and above 0xfff. Our programs store nothing. */
  readonly strayStores: Map<number, Moment & { readonly target: number }>;
}

export const MEMORY_BOUNDS = [0xff, 0xfff] as const;

/** No correct kernel comes near these in any scenario. They keep a wild one from taking long. */
const MAX_TRAPS = 20_000;
const MAX_STAYS = 2500;
const MAX_PAGES = 200;

/** Setting up the page tables costs more than most scenarios, so all runs of a thread share them. */
let sharedMemory: DataMemory | undefined;

export function scenarioMachine(project: Project, { keys }: Scenario): CourseMachine {
  sharedMemory ??= new DataMemory();
  sharedMemory.reset();
  return courseMachine(imageOf(project), { script: keys, memory: sharedMemory });
}

function abortOf(stop: StopReason, machine: CourseMachine, project: Project, hasGoal: boolean): Failure | undefined {
  const { cycle, pc, previousPc, traps } = machine.hart;
  if (stop === 'no-instruction') {
    return new Failure(
      'the machine to go on',
      `it stopped. ${explainEnding(stop, machine, new SourceMap(project)).replace(/\.$/, '')}`,
      { cycle, address: previousPc },
    );
  }
  if (stop === 'requested' || stop === 'memory-limit') {
    const excess =
      machine.memory.pagesInUse > MAX_PAGES
        ? 'the OS is writing all over memory'
        : `there have been ${grouped(traps)} traps: the handler is entered again and again`;
    return new Failure('the user program to get on', excess, { cycle, address: previousPc });
  }
  if (!hasGoal || stop === 'breakpoint') return undefined;
  const where = machine.hart.mode === Mode.User ? 'it is stuck in a loop' : 'the OS is stuck in a loop';
  return new Failure('the user program to reach its end', `after ${grouped(cycle)} cycles ${where}`, {
    cycle,
    address: pc,
  });
}

/** Runs at full speed: all that is noted happens at a trap, a return or an unusual access. */
export function observe(project: Project, scenario: Scenario): Observation {
  const machine = scenarioMachine(project, scenario);
  const { hart, bus, board, memory } = machine;
  const run = { project, stays: [], shown: [], strayStores: new Map() } as Omit<Observation, 'end'>;
  const edge = (pc: number): Edge => ({
    cycle: hart.cycle,
    address: hart.previousPc,
    pc,
    registers: Array.from(hart.registers),
  });
  const here = (): Moment => ({ cycle: hart.cycle, address: hart.pc });
  let start: Edge | undefined;

  hart.observer = {
    trapped(cause) {
      if (cause < 0) run.firstInterrupt ??= { cycle: hart.cycle, address: hart.previousPc, cause };
      if (start) run.stays.push({ start, end: edge(hart.previousPc), cause });
      start = undefined;
      if (hart.traps > MAX_TRAPS || run.stays.length > MAX_STAYS) machine.requestStop();
    },
    returned() {
      if (hart.mode === Mode.User) start = edge(hart.pc);
    },
  };
  // The first store to any page goes through the bus. Only within the first page does each one have to be seen.
  memory.save();
  bus.watch([{ address: 0, bytes: 1 }]);
  let lastStore = here();
  bus.onAccess = (address, size, isStore): void => {
    if (!isStore) return;
    const port = board.registerAt(address)?.name;
    if (port === 'display_data' && board.display.isReady) lastStore = here();
    const last = (address >>> 0) + size - 1;
    for (const bound of MEMORY_BOUNDS)
      if (!port && last > bound && !run.strayStores.has(bound))
        run.strayStores.set(bound, { ...here(), target: address });
    if (memory.pagesInUse > MAX_PAGES) machine.requestStop();
  };
  board.display.onByte = (byte): void => void run.shown.push({ ...lastStore, byte });
  board.ports.onDropped = (byte): void => void (run.firstDrop ??= { ...here(), byte });

  const goals = addressesOf('done', project.programs.slice(1));
  machine.code.setBreakpoints(goals);
  const stop = machine.run(scenario.cycles);
  board.display.flush();
  if (start) run.stays.push({ start, end: edge(hart.pc) });
  const lastInOs = hart.mode === Mode.User && start ? start.address : hart.pc;
  return {
    ...run,
    end: { cycle: hart.cycle, address: lastInOs },
    abort: abortOf(stop, machine, project, goals.length > 0),
  };
}
