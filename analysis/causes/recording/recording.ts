import { Mode } from '../../../base/isa/causes';
import { Csr } from '../../../base/isa/csrs';
import { accessesCsr, type Instruction, isCall, isDirectJump, writesCsr } from '../../../base/isa/encoding';
import { accessesMemory, accessSize, Op } from '../../../base/isa/instructions';
import { CALLEE_SAVED, Register } from '../../../base/isa/registers';
import type { Replay } from '../../../emulator/history/replay';
import type { CourseMachine } from '../../../emulator/machine/course-machine';
import type { Machine } from '../../../emulator/machine/machine';
import type { SourceMap } from '../../../toolchain/project/source-map';
import { csrPlace, isMemory, isRegister, memoryPlace, MEPC, type Place, portAt, valueAt } from './place';
import { isKernelCode, type Step, type Visit, type Write } from './steps';

export const FOLLOWED_CSRS = [Csr.Mepc, Csr.Mstatus, Csr.Mtvec, Csr.Mie, Csr.Mscratch, Csr.Mcause].map(csrPlace);
const REGISTER_PLACES = Array.from({ length: 31 }, (_, index) => index + 1);

/** The operand that an instruction only passes on. */
function copiedBy({ instruction, first, second }: Step): Write | undefined {
  const op = instruction?.spec.op;
  if (op === Op.Addi || op === Op.Ori || op === Op.Xori) return instruction?.imm === 0 ? first : undefined;
  if (op !== Op.Add && op !== Op.Or && op !== Op.Xor) return undefined;
  return first && second ? undefined : (first ?? second);
}

/** Runs a replay one instruction at a time, and notes where each value comes from and where it goes. */
export class Recording<Of extends Machine = CourseMachine> {
  readonly steps: Step[] = [];
  readonly machine: Of;
  /** Memory has an entry for each byte. */
  private readonly holders = new Map<Place, Write>();
  /** For a push, what it has put away. */
  private readonly pushed = new Map<Write, Write>();
  private visit: Visit = { steps: [] };
  private calls: Step[] = [];
  private kernelSoFar?: Recording['kernel'];
  private isInHandler = false;
  /** The step that answers for a value which no recorded instruction has written. */
  private lastUnseen: Step;

  constructor(
    private readonly replay: Replay<Of>,
    readonly map: SourceMap,
  ) {
    this.machine = replay.machine;
    this.lastUnseen = this.addStep('start');
    for (const place of [...REGISTER_PLACES, ...FOLLOWED_CSRS])
      this.put(this.lastUnseen, place, valueAt(place, this.machine));
  }

  get last(): Step {
    return this.steps[this.steps.length - 1];
  }

  /** The boot code, up to its `mret`. */
  get boot(): Visit {
    return this.steps[0].visit;
  }

  /** The kernel's instructions, and of each of its lines the first run. For a recording that is complete. */
  get kernel(): { steps: readonly Step[]; lines: ReadonlyMap<number, Step> } {
    if (this.kernelSoFar) return this.kernelSoFar;
    const steps = this.steps.filter(isKernelCode);
    const lines = new Map<number, Step>();
    for (const step of steps) if (!lines.has(step.pc)) lines.set(step.pc, step);
    return (this.kernelSoFar = { steps, lines });
  }

  /** The write that a place holds now. */
  holder(place: Place, size = 4): Write {
    const { machine } = this;
    const value = valueAt(place, machine, size);
    if (isMemory(place) ? portAt(place, machine) : !isRegister(place) && !FOLLOWED_CSRS.includes(place))
      return {
        step: { ...this.last, kind: 'device', instruction: undefined },
        place,
        value,
        isCopy: false,
        drift: 0,
        isRead: true,
      };
    let known = this.holders.get(place);
    for (let byte = 1; byte < size && isMemory(place); byte++) {
      const other = this.holders.get(place + byte);
      if (other && (!known || other.step.index > known.step.index)) known = other;
    }
    const isStale =
      known &&
      known.step.index < this.lastUnseen.index &&
      known.place === place &&
      (known.value ^ value) << (32 - 8 * size) !== 0;
    return known && !isStale ? known : this.put(this.lastUnseen, place, value, undefined, false, size);
  }

  /** Records until `cycle`, or until there are `mostSteps` in all. */
  recordTo(cycle: number, mostSteps = Infinity): void {
    const { hart } = this.machine;
    for (let before = -1; hart.cycle < cycle && hart.cycle > before && this.steps.length < mostSteps;) {
      before = hart.cycle;
      if (!this.skipSpin(cycle)) this.recordStep();
    }
  }

  skipTo(cycle: number): void {
    if (cycle <= this.machine.hart.cycle) return;
    this.replay.seek(cycle);
    this.visit = { steps: [] };
    this.calls = [];
    this.isInHandler = false;
    this.takeOver('gap');
  }

  /** A routine that switches threads is about to run. It has to keep their registers as a handler does, and counts as one. */
  enterSwitch(): void {
    const { calls } = this;
    this.recordTrap(this.machine.hart, false);
    this.calls = calls;
  }

  /** After a gap, the recording is taken to be within a handler until its next `mret`. */
  assumeHandler(): void {
    this.isInHandler = true;
  }

  /** A jump to itself changes nothing until a device acts. */
  private skipSpin(cycle: number): boolean {
    const { hart, board } = this.machine;
    const { pc, nextPc, instruction } = this.last;
    const until = Math.min(cycle, board.nextEvent - 2);
    if (hart.isAsleep) {
      this.replay.step(undefined, cycle);
      return true;
    }
    if (
      !instruction ||
      !isDirectJump(instruction) ||
      pc !== nextPc ||
      pc !== hart.pc ||
      until <= hart.cycle ||
      this.machine.dueInterrupt !== undefined
    )
      return false;
    this.replay.run(until);
    if (this.replay.wasEdited) this.takeOver('edit');
    return true;
  }

  private recordStep(): void {
    const { machine } = this;
    const { hart, code } = machine;
    const { pc, cycle, mode, instructions } = hart;
    const instruction = code.instructionAt(pc);
    const first = instruction?.rs1 ? this.holders.get(instruction.rs1) : undefined;
    const second = instruction?.rs2 ? this.holders.get(instruction.rs2) : undefined;
    const target =
      instruction && accessesMemory(instruction.spec) ? memoryPlace((first?.value ?? 0) + instruction.imm) : undefined;
    const fetched = instruction && this.fetchedBy(instruction, target);
    this.replay.step((stop) => {
      if (hart.instructions === instructions) return;
      if (hart.justTrapped || !instruction) {
        this.recordTrap({ pc, cycle, mode });
      } else {
        const step = this.addStep('instruction', { pc, cycle, mode, instruction });
        step.first = first;
        step.second = second;
        step.fetched = fetched;
        step.target = target;
        this.recordEffects(step, instruction);
        if (instruction.spec.op === Op.Ecall) this.recordService(step);
      }
      if (stop === 'suspended' && !machine.board.host) this.takeOver('reset');
    });
    if (this.replay.wasEdited) this.takeOver('edit');
  }

  private fetchedBy(instruction: Instruction, target: Place | undefined): Write | undefined {
    const { spec, csr } = instruction;
    if (spec.format === 'load' && target !== undefined) return this.holder(target, accessSize(spec));
    if (spec.op === Op.Mret) return this.holder(MEPC);
    return accessesCsr(instruction) ? this.holder(csrPlace(csr)) : undefined;
  }

  private recordEffects(step: Step, instruction: Instruction): void {
    const { spec, rd, csr } = instruction;
    const { first, second, fetched, target } = step;
    const { hart } = this.machine;
    if (this.passOverFrame(step, instruction)) return;
    if (first) first.isRead = true;
    if (second) second.isRead = true;
    if (fetched) fetched.isRead = true;
    if (spec.format === 'store' && target !== undefined) {
      step.stored = this.put(step, target, second?.value ?? 0, second, true, accessSize(spec));
    } else if (writesCsr(instruction)) {
      step.stored = this.put(step, csrPlace(csr), hart.csrs.read(csr), first, spec.op === Op.Csrrw);
    } else if (spec.op === Op.Mret) {
      step.first = this.holders.get(csrPlace(Csr.Mstatus));
      this.put(step, csrPlace(Csr.Mstatus), hart.csrs.read(Csr.Mstatus), step.first);
      this.visit = { steps: [] };
      this.isInHandler = false;
    }
    if (rd !== 0) {
      const copied = fetched ?? copiedBy(step);
      const source = copied ?? (spec.format === 'immediate' || spec.format === 'shift' ? first : undefined);
      step.result = this.put(step, rd, hart.registers[rd], source, copied !== undefined);
    }
    if (isCall(instruction)) this.calls.push(step);
    else if (spec.op === Op.Jalr && this.machine.code.after(this.calls.at(-1)?.pc ?? 0) === hart.pc) this.calls.pop();
  }

  /** A C function that a handler calls pushes and pops registers. That leaves them as they were, and saves no thread's. */
  private passOverFrame(step: Step, { spec, rd, rs1, rs2 }: Instruction): boolean {
    const { second, fetched, target, call } = step;
    if (!call || !step.isKernel || rs1 !== Register.Sp || !this.machine.hart.isa.isStandard) return false;
    const pushed = fetched && this.pushed.get(fetched);
    if (spec.op === Op.Lw && pushed?.place === rd && fetched?.step.call === call) {
      pushed.replacedBy = undefined;
      this.holders.set(rd, pushed);
      return true;
    }
    const isPush = spec.op === Op.Sw && (CALLEE_SAVED | (1 << Register.Ra)) & (1 << rs2);
    if (!isPush || !second || target === undefined || this.map.activationsAt(step.pc).length === 0) return false;
    this.pushed.set((step.stored = this.put(step, target, second.value, second, false)), second);
    return true;
  }

  /** An `ecall` that has not trapped has been answered by the board. */
  private recordService(step: Step): void {
    for (const place of [Register.A0, Register.A1]) {
      const value = valueAt(place, this.machine);
      if (value !== this.holders.get(place)?.value) step.result = this.put(step, place, value);
    }
    this.lastUnseen = step;
  }

  private recordTrap(at: Pick<Step, 'pc' | 'cycle' | 'mode'>, isReal = true): void {
    const { csrs } = this.machine.hart;
    const { pc, cycle, mode } = at;
    this.visit = { steps: [] };
    this.calls = [];
    this.isInHandler = false;
    const step = this.addStep('trap', { pc, cycle, mode, cause: isReal ? csrs.read(Csr.Mcause) : undefined });
    this.isInHandler = true;
    [step.first, step.second] = [Csr.Mtvec, Csr.Mstatus].map((csr) => this.holders.get(csrPlace(csr)));
    for (const csr of isReal ? [Csr.Mcause, Csr.Mstatus] : []) this.put(step, csrPlace(csr), csrs.read(csr));
    const kept = (step.isKernel ? [] : REGISTER_PLACES).map((place) => {
      const before = this.holder(place);
      return this.put(step, place, before.value, before, true);
    });
    if (isReal) kept.push((step.stored = this.put(step, MEPC, pc)));
    for (const write of kept) Object.assign(write, { held: write, drift: 0, carriers: [] });
  }

  /** The machine has changed by other means than a recorded instruction. */
  private takeOver(kind: 'gap' | 'edit' | 'reset'): void {
    const step = this.addStep(kind);
    if (kind !== 'reset') this.lastUnseen = step;
    for (const place of [...REGISTER_PLACES, ...FOLLOWED_CSRS]) {
      const value = valueAt(place, this.machine);
      if (kind === 'reset' || (kind === 'gap' && isRegister(place)) || value !== this.holders.get(place)?.value)
        this.put(step, place, value);
    }
  }

  private addStep(
    kind: Step['kind'],
    { pc, cycle, mode, instruction, cause }: Pick<Step, 'pc' | 'cycle' | 'mode' | 'instruction' | 'cause'> = this
      .machine.hart,
  ): Step {
    const step: Step = {
      kind,
      index: this.steps.length,
      cycle,
      pc,
      mode,
      // On the virt board, threads are part of the kernel's program, and often run in its mode.
      isKernel: this.machine.hart.isa.isStandard
        ? this.isInHandler
        : mode === Mode.Machine && this.map.programAt(pc)?.isOs === true,
      visit: this.visit,
      call: this.calls.at(-1),
      instruction,
      cause,
      first: undefined,
      second: undefined,
      fetched: undefined,
      target: undefined,
      result: undefined,
      stored: undefined,
      nextPc: this.machine.hart.pc,
    };
    this.steps.push(step);
    this.visit.steps.push(step);
    return step;
  }

  private put(step: Step, place: Place, value: number, source?: Write, isCopy = false, size = 4): Write {
    const replaces = this.holders.get(place);
    const isWhole = (isCopy && size === 4 && source?.value === value) || step.instruction?.spec.op === Op.Addi;
    const held = isWhole && step.isKernel ? source?.held : undefined;
    const drift = held ? (value - held.value) | 0 : 0;
    const write: Write = {
      step,
      place,
      value,
      source,
      isCopy,
      held,
      drift,
      carriers: undefined,
      replaces,
      replacedBy: undefined,
      isRead: false,
    };
    held?.carriers?.push(write);
    for (let byte = 0; byte < (isMemory(place) ? size : 1); byte++) {
      const old = this.holders.get(place + byte);
      if (old) old.replacedBy ??= write;
      this.holders.set(place + byte, write);
    }
    return write;
  }
}
