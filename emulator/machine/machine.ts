import { addressesOf } from '../assembler/program';
import type { MachineConfig } from '../board/course-board';
import { Devices } from '../boards/course/board';
import { KeyLog } from '../boards/devices/key-log';
import type { KeyInput } from '../boards/devices/keyboard';
import { Hart } from '../hart/hart';
import { Exit, interpret } from '../hart/interpreter';
import { executeUnusual } from '../hart/system-instructions';
import { Cause, Interrupt } from '../isa/causes';
import { cyclesOf, Op } from '../isa/instructions';
import { type Engine, Jit } from '../jit/jit';
import { Bus } from '../memory/bus';
import { CodeMemory } from '../memory/code-memory';
import { DataMemory, MemoryLimitError } from '../memory/data-memory';
import type { LoadedProgram } from '../project/loaded-program';
import { UserError } from '../support/user-error';
import { grouped } from '../text/wording';

/** The program cannot go on. */
export type Ending = 'halted' | 'no-instruction' | 'memory-limit' | 'exit';

/** At a `breakpoint`, its instruction is next and no interrupt is going to abandon it. */
export type StopReason = Ending | 'cycle-limit' | 'breakpoint' | 'requested' | 'suspended';

export function isEnding(stop: StopReason): stop is Ending {
  return stop === 'halted' || stop === 'no-instruction' || stop === 'memory-limit' || stop === 'exit';
}

export interface MachineImage {
  readonly config: MachineConfig;
  readonly programs: readonly Pick<LoadedProgram, 'segments' | 'data' | 'symbols'>[];
}

export interface MachineOptions extends Partial<KeyInput> {
  /** An empty memory to use, in place of a new one. */
  readonly memory?: DataMemory;
  readonly engine?: Engine;
}

const MAX_QUEUED_KEYS = 1_000_000;

/** Keeps the interpreter's budget a small integer. */
const LONGEST_BUDGET = 1 << 29;

/** The whole machine. It runs in bounded slices, and its time is a count of cycles that the host cannot influence. */
export class Machine {
  readonly config: MachineConfig;
  readonly hart: Hart;
  readonly code: CodeMemory;
  readonly memory: DataMemory;
  readonly devices: Devices;
  readonly bus: Bus;
  readonly jit: Jit;
  /** Called just before a reset label wipes the registers. */
  onReset?: () => void;
  private readonly resetAddresses: ReadonlySet<number>;
  /** The address of `tohost`. */
  private readonly exitAddress?: number;
  private hasExited = false;
  private stopRequested = false;

  private readonly input: KeyInput;

  constructor(
    private readonly image: MachineImage,
    { script = [], log = new KeyLog(), memory = new DataMemory(), engine = 'auto' }: MachineOptions = {},
  ) {
    this.memory = memory;
    this.input = { script: script.toSorted((a, b) => a.cycle - b.cycle), log };
    const { config, programs } = image;
    this.config = config;
    const labelled = (name: string): number[] => addressesOf(name, programs).map((address) => address | 0);
    this.resetAddresses = new Set(config.edition.resetLabels.flatMap(labelled));
    this.exitAddress = labelled('tohost').at(0);
    this.code = new CodeMemory(
      programs.flatMap(({ segments }) => segments),
      this.resetAddresses,
    );
    this.devices = new Devices(config, this.input);
    const { pixels } = this.devices;
    const special = [
      ...(pixels && this.resetAddresses.size > 0 ? [pixels.range] : []),
      ...labelled('tohost').map((address) => ({ address, bytes: 4 })),
    ];
    this.bus = new Bus(config, this.memory, this.devices, special);
    if (special.length > 0) this.bus.onStore = (address, size): void => this.noteStore(address, size);
    this.hart = new Hart(config.initialPc | 0, this.devices);
    this.jit = new Jit(this.hart, this.code, memory, engine);
    for (const { address, bytes } of programs.flatMap(({ data }) => data)) this.bus.pokeBytes(address, bytes, 0);
    for (const [address, word] of config.initialMemory) this.bus.poke(address, 4, word, 0);
    this.devices.advanceTo(0);
  }

  /** A second machine at reset that gets the same keys, on which the run can be repeated. */
  twin(): Machine {
    const twin = new Machine(this.image, this.input);
    twin.devices.keyboard.isOpen = this.devices.keyboard.isOpen;
    return twin;
  }

  /** Queues keys, as UTF-8 if they are given as text. */
  type(keys: string | Uint8Array): void {
    const { keyboard } = this.devices;
    const bytes = typeof keys === 'string' ? new TextEncoder().encode(keys) : keys;
    if (keyboard.queued + bytes.length > MAX_QUEUED_KEYS)
      throw new UserError(`At most ${grouped(MAX_QUEUED_KEYS)} keys can wait at a time, so none of these was queued.`);
    keyboard.log.append(bytes, this.hart.cycle);
    this.devices.reschedule();
  }

  peek(address: number, size = 4): number {
    return this.bus.peek(address, size, this.hart.cycle);
  }

  /** What the program has stored to `tohost`, as the RISC-V test suites encode it. */
  get exitCode(): number {
    return this.exitAddress === undefined ? 0 : this.peek(this.exitAddress) >>> 1;
  }

  /** The pixel display's colours, in the editions that have one. */
  screen(): number[] | undefined {
    return this.devices.pixels?.screen((address) => this.peek(address));
  }

  /** For observers: ends the run after the present instruction. */
  requestStop(): void {
    this.stopRequested = true;
  }

  /** Begins no instruction once `limit` cycles have passed. To leave a breakpoint, `step` first. */
  run(limit: number): StopReason {
    return this.runWith(this.code.watchedOperations, limit);
  }

  /** Like `run`, but neither breakpoints nor observers can stop it. */
  runThrough(limit: number): StopReason {
    let stop: StopReason;
    do stop = this.runWith(this.code.operations, limit);
    while (stop === 'requested' || stop === 'suspended');
    return stop;
  }

  /** One instruction, also at a breakpoint. */
  step(): StopReason {
    return this.runWith(this.code.operations, this.hart.cycle + 1);
  }

  /** The interrupt that is going to abandon the next instruction, if any. */
  get dueInterrupt(): Cause | undefined {
    return this.interruptAt(this.code.slotAt(this.hart.pc));
  }

  private runWith(operations: Int32Array, limit: number): StopReason {
    const { hart, devices } = this;
    this.stopRequested = this.hasExited = false;
    try {
      while (hart.cycle < limit) {
        const { instructions } = hart;
        const stop = this.advance(operations, limit);
        devices.advanceTo(hart.cycle);
        if (this.hasExited) return 'exit';
        if (this.resetAddresses.size > 0 && hart.instructions > instructions && this.resetAddresses.has(hart.pc))
          return this.reset();
        if (stop !== undefined) return stop;
        if (this.stopRequested) return 'requested';
      }
      return 'cycle-limit';
    } catch (error) {
      if (error instanceof MemoryLimitError) return 'memory-limit';
      throw error;
    }
  }

  private advance(operations: Int32Array, limit: number): StopReason | undefined {
    const { hart, code } = this;
    const slot = code.slotAt(hart.pc);
    if (slot < 0) return 'no-instruction';
    const interrupt = this.interruptAt(slot);
    if (interrupt !== undefined) {
      if (interrupt === Cause.Timer) this.devices.latch.set(Interrupt.Timer);
      hart.trap(interrupt, this.cyclesAt(slot));
      return undefined;
    }

    // The instruction at a reset label runs on its own, since the mark that ends a move there is in its place.
    const isAtLabel = operations[slot] === Op.ResetLabel;
    const budget = Math.max(1, Math.min(this.quietCycles(limit), LONGEST_BUDGET)) | 0;
    const exit = isAtLabel
      ? interpret(hart, code, code.plainOperations, this.memory, slot, 1)
      : this.jit.run(operations, slot, budget);
    if (exit === Exit.Done) return undefined;
    const next = code.slotAt(hart.pc);
    const atBreakpoint = operations[next] === Op.Breakpoint;
    if (exit === Exit.Spin) return this.spin(atBreakpoint || isAtLabel ? 0 : limit);
    if (atBreakpoint) return 'breakpoint';
    executeUnusual(hart, code.instructions[next], this.bus);
    return undefined;
  }

  private reset(): 'suspended' {
    this.onReset?.();
    this.devices.reset(this.hart.cycle);
    this.hart.reset();
    return 'suspended';
  }

  /** Storing 0 to `tohost` is no exit: start-up code does that when it clears its variables. */
  private noteStore(address: number, size: number): void {
    for (const byte of [address, address + size - 1]) this.devices.pixels?.noteStore(byte);
    this.hasExited = address === this.exitAddress && this.peek(address) !== 0;
  }

  /** For how long instructions can begin without a look at the devices. The last of them may take two cycles. */
  private quietCycles(limit: number): number {
    return Math.min(limit, this.devices.nextEvent - 1) - this.hart.cycle;
  }

  /** After a jump to itself: only an interrupt can change anything, so the time until then is skipped. */
  private spin(limit: number): Ending | undefined {
    const { hart, devices } = this;
    devices.advanceTo(hart.cycle);
    if ((hart.enabledInterrupts & devices.possibleFrom(hart.cycle)) === 0) return 'halted';
    const skipped = this.dueInterrupt === undefined ? Math.max(0, this.quietCycles(limit)) : 0;
    hart.cycle += skipped;
    hart.instructions += skipped;
    return undefined;
  }

  private cyclesAt(slot: number): number {
    const instruction = this.code.instructions[slot];
    return instruction ? cyclesOf(instruction.spec) : 1;
  }

  /** What counts is whether an interrupt can be taken when the instruction's last cycle begins. */
  private interruptAt(slot: number): Cause | undefined {
    const enabled = this.hart.enabledInterrupts;
    if (enabled === 0) return undefined;
    const takeable = enabled & this.devices.pendingAt(this.hart.cycle + this.cyclesAt(slot) - 1);
    if (takeable === 0) return undefined;
    return takeable & Interrupt.External ? Cause.External : Cause.Timer;
  }
}
