import type { Board } from '../../base/board/board';
import type { Image } from '../../base/board/image';
import type { Fault } from '../../base/board/plain/program-host';
import { Cause, Mode } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import { Op } from '../../base/isa/instructions';
import { utf8Of } from '../../base/support/bytes';
import { UserError } from '../../base/support/user-error';
import { grouped } from '../../base/support/wording';
import { Hart } from '../hart/hart';
import { Exit, interpret } from '../hart/interpreter';
import { Protection } from '../hart/protection';
import { executeUnusual } from '../hart/system-instructions';
import { type Engine, Jit, type Tuning } from '../jit/jit';
import { Bus } from '../memory/bus';
import type { CodeMemory } from '../memory/code-memory';
import { DataMemory, MemoryLimitError } from '../memory/data-memory';
import { FixedCode } from '../memory/fixed-code';
import { RamCode } from '../memory/ram-code';
import { executeHosted } from './hosted';
import { interruptAt, takeInterrupt } from './interrupts';
import { executeSemihostCall, isSemihostCall } from './semihosted';
import type { Ending, StopReason } from './stop-reason';
import { WaitSkipper } from './waits/skipper';

export { type Ending, isEnding, type StopReason } from './stop-reason';

export interface MachineOptions {
  /** An empty memory to use, in place of a new one. */
  readonly memory?: DataMemory;
  readonly engine?: Engine | Tuning;
}

const MAX_QUEUED_KEYS = 1_000_000;

/** Keeps the interpreter's budget a small integer. */
const LONGEST_BUDGET = 1 << 29;

/** A rest with no end in sight is taken in pieces of this length. */
const LONGEST_REST = 1 << 27;

/** The whole machine. It runs in bounded slices, and its time is a count of cycles that the host cannot influence. */
export class Machine<OnBoard extends Board = Board> {
  readonly hart: Hart;
  readonly code: CodeMemory;
  readonly memory: DataMemory;
  readonly bus: Bus;
  readonly jit: Jit;
  /** Only where a second has so many cycles that a wait would take the host long. */
  readonly waits?: WaitSkipper;
  /** Called just before a reset label wipes the registers. */
  onReset?: () => void;
  /** Called as an instruction with a probe begins. */
  onProbe?: () => void;
  /** The same for a mark. */
  onMark?: () => void;
  /** Of the cycles run, those asleep or in a jump to itself, which cost the host nothing. */
  cyclesSkipped = 0;
  /** Set if the last run has ended in one. */
  fault?: Fault;
  private readonly resetAddresses: ReadonlySet<number>;
  private hasExited = false;
  private stopRequested = false;

  constructor(
    readonly image: Image,
    readonly board: OnBoard,
    { memory = new DataMemory(), engine = 'auto' }: MachineOptions = {},
  ) {
    const { exitAddress } = image;
    this.memory = memory;
    memory.permits = board.permits?.bind(board);
    memory.alignmentMask = board.host && !board.host.allowsMisaligned ? 3 : 0;
    memory.flat.placeAround(image.entry);
    // A board that answers for faults has its memory in pieces.
    if (board.host) memory.flat.exclude(0, 2 ** 32);
    this.resetAddresses = new Set(image.resetAddresses);
    const ramCode = board.isa.isStandard ? new RamCode(memory, board.isa) : undefined;
    this.code = ramCode ?? new FixedCode(image.code, this.resetAddresses);
    this.bus = new Bus(memory, board);
    if (exitAddress !== undefined) memory.protectWord(exitAddress);
    // Storing 0 is no exit: start-up code does that when it clears its variables.
    if (exitAddress !== undefined)
      this.bus.onStore = (address): void => void (this.hasExited = address === exitAddress && this.peek(address) !== 0);
    this.hart = new Hart(image.entry, board);
    this.hart.protection = ramCode && new Protection(this.hart, board, memory, ramCode);
    if (board.host) this.hart.mode = Mode.User;
    for (const [number, value] of image.registers ?? []) this.hart.registers[number] = value;
    this.jit = new Jit(this.hart, this.code, memory, engine);
    this.waits = ramCode && new WaitSkipper(this, (operations) => this.runWith(operations, this.hart.cycle + 1));
    for (const { address, bytes } of image.data) this.bus.pokeBytes(address, bytes, 0);
    for (const [address, word] of image.words) this.bus.poke(address, 4, word, 0);
    board.advanceTo(0);
  }

  /** A second machine at reset that gets the same keys, on which the run can be repeated. */
  twin(options?: MachineOptions): Machine<OnBoard> {
    return new Machine(this.image, this.board.twin(), options);
  }

  /** Queues keys, as UTF-8 if they are given as text. */
  type(keys: string | Uint8Array): void {
    const bytes = typeof keys === 'string' ? utf8Of(keys) : keys;
    if (this.board.keyboard.queuedAt(this.hart.cycle) + bytes.length > MAX_QUEUED_KEYS)
      throw new UserError(`At most ${grouped(MAX_QUEUED_KEYS)} keys can wait at a time, so none of these was queued.`);
    this.board.type(bytes, this.hart.cycle);
  }

  peek(address: number, size = 4): number {
    return this.bus.peek(address, size, this.hart.cycle);
  }

  /** What the program has given the board, or stored to `tohost` as the RISC-V test suites encode it. */
  get exitCode(): number {
    const { exitAddress } = this.image;
    return this.exitCodeOfBoard ?? (exitAddress === undefined ? 0 : this.peek(exitAddress) >>> 1);
  }

  /** The ending that can be seen without running on. */
  get endingHere(): Ending | undefined {
    if (this.exitCodeOfBoard !== undefined) return 'exit';
    const { protection, pc, mode, csrs } = this.hart;
    if (!protection) return this.code.slotAt(pc) < 0 ? 'no-instruction' : undefined;
    // The fault of any other fetch has a handler to go to.
    const isHandler = mode === Mode.Machine && pc === (csrs.stored[Csr.Mtvec] & ~3);
    return isHandler && protection.refusedFetch !== undefined ? 'no-instruction' : undefined;
  }

  /** Whether only an interrupt can change anything. */
  get isResting(): boolean {
    const next = this.code.instructionAt(this.hart.pc);
    return this.hart.isAsleep || (next?.spec.op === Op.Jal && next.imm === 0 && this.dueInterrupt === undefined);
  }

  /** The cycle by which the host has at most so many cycles to work through. A rest before them takes none. */
  afterWorking(cycles: number): number {
    const { cycle, isa } = this.hart;
    return (isa.isStandard && this.isResting ? Math.min(this.board.nextEvent, cycle + LONGEST_REST) : cycle) + cycles;
  }

  private get exitCodeOfBoard(): number | undefined {
    const { board, hart, code } = this;
    return (
      board.exitCode ??
      (board.host && code.slotAt(hart.pc) < 0 ? board.host.exitCodeAt(hart.pc, hart.registers) : undefined)
    );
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

  /** One instruction, also at a breakpoint. A processor that sleeps goes on sleeping, up to `limit` at most. */
  step(limit = Infinity): StopReason {
    const { cycle, isAsleep } = this.hart;
    return this.runWith(
      this.code.operations,
      Math.max(cycle + 1, isAsleep ? Math.min(limit, this.afterWorking(0)) : 0),
    );
  }

  /** The interrupt that is going to abandon the next instruction, if any. */
  get dueInterrupt(): Cause | undefined {
    return interruptAt(this, this.hart.isa.isStandard ? -1 : this.code.slotAt(this.hart.pc));
  }

  private runWith(operations: Int32Array, limit: number): StopReason {
    const { hart, board } = this;
    this.stopRequested = this.hasExited = false;
    this.fault = undefined;
    if (board.exitCode !== undefined) return 'exit';
    try {
      while (hart.cycle < limit) {
        const { instructions } = hart;
        const stop = this.advance(operations, limit);
        board.advanceTo(hart.cycle);
        if (hart.isAsleep) this.wakeIfAsked();
        if (this.hasExited || board.exitCode !== undefined) return 'exit';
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

  /** A kernel comes through here several times for each trap, so all that is rare has a method of its own. */
  private advance(operations: Int32Array, limit: number): StopReason | undefined {
    const { hart, code } = this;
    if (hart.isAsleep && !this.wakeIfAsked()) return this.sleep(limit);
    hart.protection?.update();
    const slot = code.slotAt(hart.pc);
    if (slot < 0) return this.failToFetch();
    if (hart.enabledInterrupts !== 0 && takeInterrupt(this, slot)) return undefined;
    const op: Op = code.watchedOperations[slot];
    if (op === Op.Breakpoint || op === Op.ResetLabel) return this.advanceFromWatched(operations, slot, limit);
    return this.takeOver(this.jit.run(operations, slot, this.budgetUntil(limit)), operations, limit);
  }

  private failToFetch(): Ending | undefined {
    const { hart, endingHere } = this;
    if (endingHere || takeInterrupt(this, -1)) return endingHere;
    hart.beforeFetchFault = hart.previousPc;
    hart.trap(Cause.FetchFault, 1, hart.protection?.refusedFetch);
    return undefined;
  }

  /** From a breakpoint, a probe, a mark or a reset label. */
  private advanceFromWatched(operations: Int32Array, slot: number, limit: number): StopReason | undefined {
    const { hart, code } = this;
    if (operations === code.operations || !code.hasBreakpoint(hart.pc)) {
      if (code.hasProbe(slot)) this.onProbe?.();
      if (code.hasMark(slot)) this.onMark?.();
      if (operations[slot] === Op.Breakpoint) [operations, limit] = [code.operations, hart.cycle + 1];
    }
    // The instruction at a reset label or a mark runs on its own, since what ends a move there is in its place.
    return operations[slot] === Op.ResetLabel || (operations === code.operations && code.hasMark(slot))
      ? this.takeOver(interpret(hart, code, code.plainOperations, this.memory, slot, 1), code.plainOperations, 0)
      : this.takeOver(this.jit.run(operations, slot, this.budgetUntil(limit)), operations, limit);
  }

  /** Does what plain work has stopped at. */
  private takeOver(exit: Exit, operations: Int32Array, limit: number): StopReason | undefined {
    if (exit === Exit.Done) return undefined;
    const { hart, code } = this;
    const next = code.slotAt(hart.pc);
    const atBreakpoint = operations[next] === Op.Breakpoint;
    if (exit === Exit.Spin) return this.spin(atBreakpoint ? 0 : limit);
    if (atBreakpoint)
      return operations === code.watchedOperations && code.hasBreakpoint(hart.pc) ? 'breakpoint' : undefined;
    if (hart.isa.isStandard || this.board.host) return this.takeOverOnOtherBoard(next, operations, limit);
    return void executeUnusual(hart, code.instructions[next], code.words[next], this.bus);
  }

  /** Apart, since with these cases in `takeOver` each trap on the course board costs more. */
  private takeOverOnOtherBoard(next: number, operations: Int32Array, limit: number): StopReason | undefined {
    const { hart, code } = this;
    if (this.waits?.isDue(code.instructions[next], this.quietCycles(limit)) && !this.stopRequested)
      return this.waits.skip(operations, this.quietCycles(limit));
    if ((operations[next] & 0xff) === Op.Ebreak && isSemihostCall(this)) return executeSemihostCall(this);
    const { host } = this.board;
    if (!host) return void executeUnusual(hart, code.instructions[next], code.words[next], this.bus);
    const outcome = executeHosted(this, host, code.instructions[next]);
    if (typeof outcome !== 'object') return outcome;
    this.fault = outcome;
    return 'fault';
  }

  private reset(): 'suspended' {
    this.onReset?.();
    this.board.reset(this.hart.cycle);
    this.hart.reset();
    return 'suspended';
  }

  /** For how long instructions can begin without a look at the devices. The last of them may take two cycles. */
  private quietCycles(limit: number): number {
    const last = this.board.nextEvent - 1;
    return (last < limit ? last : limit) - this.hart.cycle;
  }

  private budgetUntil(limit: number): number {
    const quiet = this.quietCycles(limit);
    return quiet < 1 ? 1 : quiet < LONGEST_BUDGET ? quiet | 0 : LONGEST_BUDGET;
  }

  /** After a jump to itself: only an interrupt can change anything, so the time until then is skipped. */
  private spin(limit: number): Ending | undefined {
    const { hart, board } = this;
    board.advanceTo(hart.cycle);
    if ((hart.enabledInterrupts & board.lines.possibleFrom(hart.cycle)) === 0) return 'halted';
    const skipped = this.dueInterrupt === undefined ? Math.max(0, this.quietCycles(limit)) : 0;
    this.cyclesSkipped += skipped;
    hart.cycle += skipped;
    hart.instructions += skipped;
    return undefined;
  }

  /** Gives whether the processor is awake. */
  private wakeIfAsked(): boolean {
    const { hart, board } = this;
    hart.isAsleep = (hart.csrs.stored[Csr.Mie] & board.lines.pendingAt(hart.cycle)) === 0;
    return !hart.isAsleep;
  }

  private sleep(limit: number): Ending | undefined {
    const { hart, board } = this;
    if ((hart.csrs.stored[Csr.Mie] & board.lines.possibleFrom(hart.cycle)) === 0) return 'halted';
    const until = Math.min(limit, this.afterWorking(0));
    this.cyclesSkipped += until - hart.cycle;
    hart.cycle = until;
    return undefined;
  }
}
