import { type AddressRange, isWithin } from '../../base/board/address-range';
import { howToChoose } from '../../base/board/boards';
import { PLAIN_LAYOUT, TOOL_RANGE } from '../../base/board/plain/board';
import { howToChooseDialect } from '../../base/board/plain/dialect-names';
import { VENUS } from '../../base/board/plain/dialects';
import type { Fault } from '../../base/board/plain/program-host';
import { type ServiceName, serviceNumbered, whyNoService } from '../../base/board/plain/services';
import { accessesCsr, isJump } from '../../base/isa/encoding';
import { accessSize, Op } from '../../base/isa/instructions';
import { hex, hexWord } from '../../base/isa/numbers';
import { Register, registerName } from '../../base/isa/registers';
import { quoted } from '../../base/support/wording';
import type { Machine } from '../../emulator/machine/machine';
import { isPlain, type PlainMachine } from '../../emulator/machine/machines';
import type { SourceMap } from '../../toolchain/project/source-map';
import type { BadValue } from '../causes/bad-value';
import type { Alarm } from './finding';
import { adviceOnOffset, adviceOnWidth } from './misalignment';
import { programNote } from './program-notes';

// Why a program on the plain board cannot go on.

type Account = Pick<Alarm, 'code' | 'message' | 'badValue'>;

const NEAR_BYTES = 0x10000;

const RARS_TOOLS: readonly (readonly [AddressRange, string])[] = [
  [TOOL_RANGE, 'its keyboard and display'],
  [{ address: 0xffff0010, bytes: 8 }, 'its Digital Lab Sim'],
  [{ address: 0xffff0018, bytes: 16 }, 'its Timer Tool'],
];

function whereIs(address: number, machine: PlainMachine): string {
  const { dataTo, heapTo, stackFrom, stackTo } = PLAIN_LAYOUT;
  if (machine.board.permits(address, false)) return "which is the program's code";
  const tool = RARS_TOOLS.find(([range]) => isWithin(address, [range]))?.[1];
  if (tool !== undefined)
    return machine.board.spec.dialect.hasToolRegisters || !isWithin(address, [TOOL_RANGE])
      ? `where RARS has ${tool}, which this board lacks`
      : `where only RARS has ${tool}: ${howToChooseDialect('rars')}`;
  if (address >= stackTo && address < stackTo + NEAR_BYTES) return 'which is above the top of the stack';
  if (address < stackFrom && address >= stackFrom - NEAR_BYTES)
    return `which is below the stack's ${(stackTo - stackFrom) >> 20} MiB`;
  return address >= dataTo && address < heapTo ? 'which is beyond the data and the heap' : 'where there is no memory';
}

const OPENING_INSTRUCTIONS = 32;

/** Whether it has been given none, and its first lines use `a1` as it is at the start. */
function lacksArguments({ board, code, image }: PlainMachine): boolean {
  const opening = Array.from({ length: OPENING_INSTRUCTIONS }, (_, index) =>
    code.instructionAt(image.entry + 4 * index),
  );
  const first = opening.find((one) => !one || isJump(one) || [one.rd, one.rs1, one.rs2].includes(Register.A1));
  const isTaken = first?.spec.op === Op.Lw || (first?.spec.op === Op.Addi && first.imm === 0);
  return board.spec.args.length === 0 && !image.registers?.has(Register.A1) && isTaken && first.rs1 === Register.A1;
}

function ofAccess(
  { kind, address, register, isStore }: Extract<Fault, { address: number }>,
  machine: PlainMachine,
  map: SourceMap,
): Account {
  const { hart, code, board } = machine;
  const instruction = code.instructionAt(hart.pc);
  const isService = instruction?.spec.op === Op.Ecall;
  const service = serviceNumbered(hart.registers[board.spec.dialect.numberRegister], board.spec.dialect);
  const deed = isService
    ? `The service '${service?.name}' ${isStore ? 'writes to' : 'reads from'}`
    : `This ${isStore ? 'stores to' : 'loads from'}`;
  const base = hart.registers[register];
  if (kind === 'misaligned') {
    const size = instruction ? accessSize(instruction.spec) : 4;
    const wanted = `a multiple of ${size}`;
    const isGood = (value: number): boolean => value % size === 0;
    const [access, [program]] = [{ address, size, register, isStore }, map.project.programs];
    const ofWidth = adviceOnWidth(access, machine, program);
    const advice = ofWidth ?? (isGood(base) ? adviceOnOffset(access, machine, program) : undefined);
    const badValue = isGood(base) || ofWidth !== undefined ? undefined : { register, isGood, wanted, alignment: size };
    return {
      code: 'misaligned-access',
      message: `${deed} ${hexWord(address)}, which is not ${wanted}.${advice === undefined ? '' : ` ${advice}`}`,
      badValue,
    };
  }
  const message = `${deed} ${hexWord(address)}, ${whereIs(address >>> 0, machine)}.`;
  if (base === 0 && lacksArguments(machine))
    return { code: 'stray-access', message: `${message} ${programNote('no-arguments').text}` };
  const isOverflow = register === Register.Sp && Math.abs(base - PLAIN_LAYOUT.stackFrom) < NEAR_BYTES;
  if (isOverflow)
    return {
      code: 'stray-access',
      message: `${message} The stack has overflowed, as it does in a recursion or a loop of pushes that never ends.`,
    };
  const isGood = (value: number): boolean => board.permits(value, isStore);
  const wanted = `an address that the program can ${isStore ? 'write' : 'read'}`;
  return {
    code: 'stray-access',
    message,
    badValue: register === 0 || isGood(base) ? undefined : { register, isGood, wanted },
  };
}

const NEEDS: Partial<Record<ServiceName, string>> = {
  sbrk: 'The heap cannot shrink, or grow beyond 256 MiB.',
  allocate: 'It is 1 for malloc, 2 for calloc, 3 for realloc, 4 for free, and 5 to count the blocks.',
  read: 'A number of bytes cannot be negative.',
  sleep: 'A time cannot be negative.',
  'random range': 'The bound has to be above 0.',
  'set seed': 'There are at most 256 generators.',
};

function accountOf(fault: Fault, machine: PlainMachine, map: SourceMap): Account {
  const { hart, code, board } = machine;
  const { dialect } = board.spec;
  switch (fault.kind) {
    case 'stray':
    case 'misaligned':
      return ofAccess(fault, machine, map);
    case 'no-service': {
      const isSwapped = dialect !== VENUS && fault.number === 0 && serviceNumbered(hart.registers[Register.A0], VENUS);
      const hint = isSwapped ? ` For Venus, which takes it from a0, ${howToChooseDialect('venus')}.` : '';
      return { code: 'unknown-service', message: whyNoService(fault.number, dialect) + hint };
    }
    case 'input':
      return {
        code: 'service-failed',
        message: `The service 'read integer' got ${quoted(fault.text)}, which is no decimal integer of 32 bits.`,
      };
    case 'argument': {
      const value = hart.registers[fault.register];
      const shown = fault.register >= dialect.firstArgument && Math.abs(value) < NEAR_BYTES ? value : hex(value);
      const message = `The service '${fault.service}' cannot take ${shown} in ${registerName(fault.register)}. ${NEEDS[fault.service] ?? ''}`;
      return { code: 'service-failed', message };
    }
    case 'illegal': {
      const instruction = code.instructionAt(hart.pc);
      const message = !instruction
        ? `The word ${hexWord(code.wordAt(hart.pc) ?? 0)} is no instruction of this machine. Data belongs under '.data'.`
        : `${accessesCsr(instruction) ? 'This use of a CSR' : 'mret'} is for a kernel, and the plain board runs a user program. For a kernel, ${howToChoose('course')}.`;
      return { code: 'illegal-instruction', message };
    }
  }
}

export function alarmOfFault(fault: Fault, machine: Machine, map: SourceMap): Alarm {
  if (!isPlain(machine)) throw new Error('Only the plain board has faults');
  return {
    ...accountOf(fault, machine, map),
    address: machine.hart.pc,
    cycle: machine.hart.cycle,
    clue: { kind: 'seen' },
  };
}

/** After a jump to where there is no instruction. */
export function badTarget({ hart, code }: Machine, from = hart.previousPc): BadValue | undefined {
  const jump = code.instructionAt(from);
  if (jump?.spec.op !== Op.Jalr || jump.rs1 === 0 || jump.rs1 === jump.rd) return undefined;
  return { register: jump.rs1, isGood: (value) => code.slotAt(value) >= 0, wanted: 'the address of an instruction' };
}
