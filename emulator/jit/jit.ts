import { accessesMemory, Op } from '../../base/isa/instructions';
import { Register } from '../../base/isa/registers';
import type { Hart } from '../hart/hart';
import { Exit, HOT_VISITS, interpret, IS_ENTRY } from '../hart/interpreter';
import type { CodeMemory } from '../memory/code-memory';
import type { DataMemory } from '../memory/data-memory';
import { Arena, At, OUTGROWN } from './arena';
import { Compiler } from './compiler';
import type { CodeOptions } from './context';
import { Linker, LONGEST_RUN, type SideExit } from './linker';
import { Source } from './source';

export const ENGINES = ['auto', 'interpreter', 'jit'] as const;
export type Engine = (typeof ENGINES)[number];

/** When to compile. Work is counted in cycles of the interpreter. */
export interface Tuning {
  /** How often a place has to be reached. With 0, code is compiled before it has run. */
  readonly hotVisits: number;
  /** The work that has to be done before the first batch, and between two. */
  readonly firstWork: number;
  readonly work: number;
  /** In instructions. V8's time for a function grows faster than its size. */
  readonly largestRegion: number;
}

const TUNINGS: Record<Exclude<Engine, 'interpreter'>, Tuning> = {
  auto: { hotVisits: HOT_VISITS, firstWork: 300_000, work: 100_000, largestRegion: 800 },
  jit: { hotVisits: 0, firstWork: 0, work: 0, largestRegion: 1000 },
};

/** In instructions. Each batch has a price of its own, but nothing can pause a run during one. */
const [SHORT_BATCH, LONG_BATCH] = [300, 8000];

/** A budget below this is not worth going into compiled code for. */
const SHORTEST_RUN = 12;

/** What it costs to go into compiled code and come back. */
const WORK_OF_A_RUN = 50;

/** Runs a machine's plain instructions: what is hot as WebAssembly, and the rest on the interpreter. */
export class Jit {
  /** Why the host cannot compile, once that has been tried. */
  failure?: unknown;
  /** Of the cycles run, those in compiled code. */
  compiledCycles = 0;
  /** If this is set, a run ends early after a batch has been compiled, which takes long, and tells of that. */
  onBatch?: () => void;
  private tuning?: Tuning;
  /** By the view of the code, for the operations without and with breakpoints. */
  private compilers = new Map<object, (Compiler | undefined)[]>();
  private last?: Readonly<{ changes: number; view: object; operations: Int32Array; compiler: Compiler }>;
  private linker?: Linker;
  private arena?: Arena;
  private workToWait: number;
  /** What the compiled code is right for. */
  private seen = { generation: 0, breakpointChanges: 0, followsCalls: false, flatChanges: 0 };

  constructor(
    private readonly hart: Hart,
    private readonly code: CodeMemory,
    private readonly memory: DataMemory,
    engine: Engine | Tuning,
  ) {
    this.tuning = typeof engine === 'object' ? engine : engine === 'interpreter' ? undefined : TUNINGS[engine];
    this.workToWait = this.tuning?.firstWork ?? Infinity;
  }

  get compiledRegions(): number {
    return [...this.compilers.values()].flat().reduce((sum, compiler) => sum + (compiler?.regionCount ?? 0), 0);
  }

  /** Has the very effect of `interpret`. */
  run(operations: Int32Array, firstSlot: number, budget: number): Exit {
    const { hart, code, memory, tuning } = this;
    if (!tuning || (budget < SHORTEST_RUN && tuning.hotVisits > 0))
      return interpret(hart, code, operations, memory, firstSlot, budget);
    let compiler = this.compilerFor(operations, tuning);
    // Where an interrupt or the end of a slice has left the program, it is unlikely to be left again.
    if (hart.justTrapped || tuning.hotVisits === 0) compiler = this.arrive(firstSlot, true, compiler, tuning);
    const end = hart.cycle + budget;
    for (let slot = firstSlot, left = budget; ;) {
      const { heat } = compiler.source;
      const { linker } = this;
      let isFromCompiled = false;
      let sideExit: SideExit | undefined;
      if (heat[slot] === IS_ENTRY && linker) {
        sideExit = linker.run(hart, compiler.directory, left < LONGEST_RUN ? left : LONGEST_RUN, code.addresses);
        this.workToWait -= WORK_OF_A_RUN;
        this.compiledCycles += left - (end - hart.cycle);
        isFromCompiled = !sideExit;
      }
      if (!isFromCompiled) {
        const rest = (end - hart.cycle) | 0;
        const isLast = sideExit?.guarded.length === 0 && left <= LONGEST_RUN;
        const exit = interpret(hart, code, operations, memory, sideExit?.slot ?? slot, rest, isLast ? undefined : heat);
        this.workToWait -= rest - (end - hart.cycle);
        if (sideExit && sideExit.guarded.length > 0) this.learnFrom(sideExit, exit, compiler);
        if (exit !== Exit.Done) return exit;
      }
      left = (end - hart.cycle) | 0;
      if (left <= 0) return Exit.Done;
      slot = code.slotAt(hart.pc);
      if (slot < 0 || operations[slot] === Op.ResetLabel) return Exit.Done;
      if (this.seen.generation !== code.generation) compiler = this.compilerFor(operations, tuning);
      const wasDue = this.workToWait <= 0;
      compiler = this.arrive(slot, isFromCompiled || tuning.hotVisits === 0, compiler, tuning);
      if (wasDue && this.onBatch && this.workToWait > 0) return Exit.Done;
      if (compiler.source.needsMachine(slot)) return Exit.Unusual;
    }
  }

  /** Counts a visit that the interpreter has not, and compiles if it is time. Gives the compiler to go on with. */
  private arrive(slot: number, isRoot: boolean, compiler: Compiler, tuning: Tuning): Compiler {
    const { heat } = compiler.source;
    if (heat[slot] !== IS_ENTRY && !compiler.source.needsMachine(slot) && ++heat[slot] >= tuning.hotVisits)
      compiler.noteHot(slot, isRoot);
    return this.workToWait <= 0 && compiler.hasWork ? this.compile(compiler, tuning) : compiler;
  }

  /** The first access to a page fails too, and that teaches nothing. */
  private learnFrom({ guarded }: SideExit, exit: Exit, compiler: Compiler): void {
    const { hart, code, memory } = this;
    const slot = code.knownSlotAt(hart.pc);
    const instruction = exit === Exit.Unusual && guarded.includes(slot) ? code.instructions[slot] : undefined;
    if (!instruction || !accessesMemory(instruction.spec)) compiler.noteFailure(guarded, false);
    else if (memory.needsBus(hart.registers[instruction.rs1] + instruction.imm, instruction.spec.format === 'store'))
      compiler.noteFailure([slot], true);
  }

  private compilerFor(operations: Int32Array, tuning: Tuning): Compiler {
    const { code, last } = this;
    // Each of these only ever grows.
    const changes = code.generation + code.breakpointChanges + this.memory.flat.changes;
    return last?.changes === changes &&
      last.view === code.view &&
      last.operations === operations &&
      this.seen.followsCalls === (this.hart.calls !== undefined)
      ? last.compiler
      : this.changeCompiler(operations, tuning, changes);
  }

  private changeCompiler(operations: Int32Array, tuning: Tuning, changes: number): Compiler {
    const { code, hart, memory, seen, linker } = this;
    const followsCalls = hart.calls !== undefined;
    if (
      seen.generation !== code.generation ||
      seen.followsCalls !== followsCalls ||
      seen.flatChanges !== memory.flat.changes
    )
      this.startOver();
    else if (seen.breakpointChanges !== code.breakpointChanges && linker)
      for (const compiler of [...this.compilers.values()].flat()) compiler?.dropMisfits(linker);
    seen.generation = code.generation;
    seen.breakpointChanges = code.breakpointChanges;
    seen.followsCalls = followsCalls;
    seen.flatChanges = memory.flat.changes;
    let pair = this.compilers.get(code.view);
    if (!pair) this.compilers.set(code.view, (pair = [undefined, undefined]));
    const compiler = (pair[Number(operations !== code.operations)] ??= new Compiler(
      new Source(code, operations, tuning.hotVisits === 0, this.hart.isa),
      tuning.largestRegion,
    ));
    this.last = { changes, view: code.view, operations, compiler };
    return compiler;
  }

  private giveUp(failure: unknown): void {
    this.failure = failure;
    this.tuning = undefined;
    this.workToWait = Infinity;
    this.startOver();
  }

  private startOver(): void {
    this.compilers = new Map();
    this.linker = this.last = undefined;
  }

  private get options(): CodeOptions {
    const { hart, memory } = this;
    const { start, bytes } = memory.flat;
    const sp = hart.registers[Register.Sp];
    // Where the data lies all over, most loads would only have to be compiled again.
    const isFlat = memory.isMostlyFlat && (sp === 0 || (sp - start - 1) >>> 0 < bytes);
    return {
      followsCalls: this.seen.followsCalls,
      checksAlignment: memory.alignmentMask !== 0,
      flat: isFlat ? { start, bytes, at: At.Pool + memory.flatOffset } : undefined,
      isa: hart.isa,
    };
  }

  /** Gives the compiler to go on with. */
  private compile(compiler: Compiler, tuning: Tuning): Compiler {
    try {
      if (this.linker?.isFull) this.startOver();
      else {
        this.arena ??= Arena.holding(this.memory, this.hart);
        this.memory.onGrown = (): void => this.giveUp(new RangeError(OUTGROWN));
        compiler.compile(
          (this.linker ??= new Linker(this.arena)),
          this.options,
          this.onBatch ? SHORT_BATCH : LONG_BATCH,
        );
      }
      this.workToWait = tuning.work;
      this.onBatch?.();
    } catch (error) {
      this.giveUp(error);
    }
    return this.compilerFor(compiler.source.operations, tuning);
  }
}
