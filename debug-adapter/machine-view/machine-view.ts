import { causeName, modeName } from '../../base/isa/causes';
import { Csr, type CsrSpec, readField, TRAP_CSRS } from '../../base/isa/csrs';
import { writesCsr } from '../../base/isa/encoding';
import { hex } from '../../base/isa/numbers';
import { registerName } from '../../base/isa/registers';
import { UserError } from '../../base/support/user-error';
import type { Machine } from '../../emulator/machine/machine';
import { screenOf } from '../../emulator/machine/screen';
import { viewOf } from '../boards';
import { WATCHABLE_SPEED } from '../protocol/custom-protocol';
import type { Debuggee } from '../run/debuggee';
import type { Execution } from '../run/execution';
import { compileExpression } from '../expressions/compile';
import type { Viewpoint } from '../expressions/names';
import { ownerOf, viewpointOf } from '../stack/stack';
import { describeChoice } from './choice';
import { devicesOf } from './devices';
import { type Picture, runsOf } from './picture';
import type { CsrState, MachineQuery, MachineState, MemoryState } from './state';
import { WordLabels } from './word-labels';

const MOST_WORDS = 1024;

/** Rows begin at multiples of this. */
const ROW_BYTES = 16;

function csrState(csr: CsrSpec, { machine, map }: Debuggee): CsrState {
  const value = machine.hart.csrs.read(csr.number);
  const hasBits = [Csr.Mstatus, Csr.Mie, Csr.Mip].includes(csr.number);
  const bits = (hasBits ? csr.fields : []).map((field) => {
    const own = readField(field, value);
    return {
      name: field.name === 'MPP' ? `MPP ${field.values?.[own]}` : field.name,
      isSet: own !== 0,
      summary: field.summary,
    };
  });
  const isPlain =
    hasBits ||
    csr.number === Csr.Mscratch ||
    csr.number === Csr.Mtval ||
    (csr.number === Csr.Mcause && machine.hart.traps === 0);
  const meaning = isPlain
    ? ''
    : csr.number === Csr.Mcause
      ? causeName(value)
      : (map.symbolic(csr.number === Csr.Mepc ? value : value & ~3) ?? 'no code there');
  return { name: csr.name, value, summary: csr.summary, bits, meaning };
}

function writtenLast({ hart, code }: Machine): string[] {
  const instruction = hart.instructions > 0 ? code.instructionAt(hart.previousPc) : undefined;
  if (hart.justTrapped) return ['mepc', 'mcause', 'mstatus'];
  if (!instruction) return [];
  const { spec, rd, rs1, imm, csr } = instruction;
  if (spec.format === 'store') return [`[${hex((hart.registers[rs1] + imm) & ~3)}]`];
  return [
    ...(rd === 0 ? [] : [registerName(rd)]),
    ...(writesCsr(instruction) ? [hart.isa.csrNumbered(csr)?.name ?? ''] : []),
  ];
}

/** Answers the Machine view's questions about one run. Looking changes nothing. */
export class MachineView {
  private readonly labels: WordLabels;
  private hasDrawn = false;

  constructor(private readonly execution: Execution) {
    this.labels = new WordLabels(execution.debuggee);
  }

  stateFor(query: MachineQuery, watched: readonly number[]): MachineState {
    const { debuggee, stop } = this.execution;
    const { machine, map } = debuggee;
    const { hart } = machine;
    const viewpoint = viewpointOf(debuggee, stop && query.frameId);
    const isWaiting = viewpoint.registers !== hart.registers;
    const { owner, flow } = ownerOf(debuggee, viewpoint);
    const pc = flow?.pc ?? hart.pc;
    return {
      cycle: hart.cycle,
      motion: !stop ? 'running' : stop.reason === 'step' || stop.reason === 'goto' ? 'step' : 'stopped',
      owner: !isWaiting && owner.flows.length > 1 ? 'the handler' : owner.origin.name,
      isWaiting,
      mode: modeName(flow?.mode ?? hart.mode),
      pc,
      place: map.symbolic(pc) ?? 'no code there',
      registers: [...viewpoint.registers.subarray(0, 32)],
      csrs: hart.isa.csrs
        .slice(0, TRAP_CSRS.length)
        .filter(({ number }) => (number !== Csr.Mtval || hart.isa.isStandard) && !machine.board.host)
        .map((csr) => csrState(csr, debuggee)),
      written: isWaiting ? [] : writtenLast(machine),
      memory: this.memoryFor(query, viewpoint),
      watched,
      ...devicesOf(debuggee),
      board: describeChoice(map.project),
      pixels: this.picture(),
    };
  }

  /** The course's display takes room only once it is used. A bitmap display has been asked for. */
  private picture(): Picture | undefined {
    const { machine, project } = this.execution.debuggee;
    const [{ screen }, colours] = [machine.board, screenOf(machine)];
    this.hasDrawn ||= project.config.plain.bitmap !== undefined || colours?.some(Boolean) === true;
    if (!screen || !colours || !this.hasDrawn) return undefined;
    const { address, columns, rows, aspect } = screen;
    return { address, columns, rows, aspect, runs: runsOf(colours) };
  }

  private memoryFor({ expression, address: given, words: wanted }: MachineQuery, viewpoint: Viewpoint): MemoryState {
    const { debuggee, stop, speed } = this.execution;
    let [target, error]: [number?, string?] = [];
    try {
      if (expression !== undefined)
        target = compileExpression(expression, debuggee, viewpoint.pc).evaluate(viewpoint) >>> 0;
    } catch (thrown) {
      if (!(thrown instanceof UserError)) throw thrown;
      error = thrown.message;
    }
    const address = ((target ?? given) & -ROW_BYTES) >>> 0;
    const words = Array.from({ length: Math.min(Math.max(0, wanted), MOST_WORDS) }, (_, index) =>
      debuggee.machine.peek((address + 4 * index) | 0),
    );
    return {
      address,
      home: viewOf(debuggee.machine).home(debuggee.machine),
      words,
      labels: this.labels.labelsFrom(address, words, !stop && speed > WATCHABLE_SPEED),
      target,
      error,
    };
  }
}
