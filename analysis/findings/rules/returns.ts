import { isInterrupt, Mode } from '../../../base/isa/causes';
import { Csr } from '../../../base/isa/csrs';
import { hex } from '../../../base/isa/numbers';
import { Register, registerName, registersIn } from '../../../base/isa/registers';
import { grouped } from '../../../base/support/wording';
import type { Machine } from '../../../emulator/machine/machine';
import type { LoadedProgram } from '../../../toolchain/project/loaded-program';
import type { SourceMap } from '../../../toolchain/project/source-map';
import { registerList, trapName } from '../../causes/recording/narrate';
import { isEntrance } from '../../processes/identify-process';
import type { Clobber } from '../../processes/process';
import { MAX_PROCESSES } from '../../processes/process-table';
import type { Alarm, FindingCode } from '../finding';
import { symptom } from '../symptoms';
import type { Rule, RuleContext } from './rule';

const MOST_PASSED = 4096;

/** `who` is a program. */
export function describeLoss(
  who: string,
  registers: readonly number[],
  now: ArrayLike<number>,
  { cause, cycle, registers: before }: { cause?: number; cycle: number; registers: ArrayLike<number> },
): string {
  const facts = { who, trap: trapName(cause), cycle: grouped(cycle) };
  const [first] = registers;
  return registers.length > 1
    ? symptom('lost-registers', { ...facts, names: registerList(registers) })
    : symptom('lost-register', {
        ...facts,
        name: registerName(first),
        now: hex(now[first]),
        before: hex(before[first]),
      });
}

/** The machine has to stand just after the `mret`. */
export function alarmOf(
  { origin, suspended, changedRegisters, misplaced }: Clobber,
  { hart }: Machine,
  map: SourceMap,
): Alarm {
  const at = { cycle: hart.cycle, address: hart.previousPc };
  const since = suspended.cycle;
  if (!misplaced) {
    const registers = registersIn(changedRegisters);
    return {
      ...at,
      code: 'lost-register',
      message: describeLoss(origin.name, registers, hart.registers, suspended),
      clue: { kind: 'registers', registers, since },
    };
  }
  const advance = isInterrupt(suspended.cause) ? 0 : 4;
  const place = (address: number): string =>
    map.locate(address) ? `${hex(address)} (${map.describe(address)})` : hex(address);
  const message = symptom('wrong-resume', {
    who: origin.name,
    trap: trapName(suspended.cause),
    cycle: grouped(since),
    wanted: place(suspended.pc + advance),
    actual: place(hart.pc),
  });
  return { ...at, code: 'wrong-resume', message, clue: { kind: 'resumption', advance, since } };
}

/** An `mret` resumes a program as its trap left it, or starts one where a program can start. */
export function returns(context: RuleContext): Rule {
  const { machine, map, tracker, raise } = context;
  const { hart } = machine;
  const stray = (code: FindingCode, message: string): void =>
    raise(code, hart.previousPc, message, { kind: 'destination' });
  /** The addresses of code that programs have passed to the kernel, which may start a process there. */
  const passed = new Set<number>();

  const canStart = (address: number, program: LoadedProgram): boolean =>
    // An ELF file does not keep its local labels.
    program.source.bytes !== undefined ||
    program.symbols.labels.some((label) => (label.address | 0) === address) ||
    isEntrance(address, context) ||
    passed.has(address);

  return {
    trapped(cause) {
      if (isInterrupt(cause) || passed.size >= MOST_PASSED) return;
      for (let argument = Register.A0; argument <= Register.A7; argument++)
        if (machine.code.slotAt(hart.registers[argument]) >= 0) passed.add(hart.registers[argument]);
    },
    returned({ resumed, clobber }) {
      if (resumed?.mode === hart.mode && !clobber) return;
      const { pc, mode, csrs } = hart;
      const program = map.programAt(pc);
      const isNew = !resumed && tracker.current.origin.kind !== 'cloned' && tracker.processes.length < MAX_PROCESSES;
      if (program?.isOs && mode === Mode.User) {
        const isEntry = pc === machine.image.entry || pc === (csrs.read(Csr.Mtvec) & ~3);
        const wasKernel = resumed?.mode === Mode.Machine && tracker.current.origin.kind === 'boot';
        if (((isNew || clobber?.misplaced) && isEntry) || wasKernel || (isNew && !canStart(pc, program)))
          return stray('kernel-code-in-user-mode', symptom('kernel-code-in-user-mode', { place: map.describe(pc) }));
      }
      if (clobber) {
        const { code, address, message, clue } = alarmOf(clobber, machine, map);
        raise(code, address, message, clue);
      } else if (isNew && program && !program.isOs && !canStart(pc, program)) {
        stray('unsaved-address', symptom('unsaved-address', { place: map.describe(pc), who: program.name }));
      }
    },
  };
}
