import { howToChoose } from '../../base/board/boards';
import { PLAIN_LAYOUT } from '../../base/board/plain-board';
import type { Fault } from '../../base/board/program-host';
import {
  firstArgument,
  numberRegister,
  type ServiceName,
  serviceNumbered,
  whyNoService,
} from '../../base/board/services';
import { accessesCsr } from '../../base/isa/encoding';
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

// Why a program on the plain board cannot go on.

type Account = Pick<Alarm, 'code' | 'message' | 'badValue'>;

const RARS_DEVICES = 0xffff0000;
const NEAR_BYTES = 0x10000;

function whereIs(address: number, machine: PlainMachine): string {
  const { dataTo, heapTo, stackFrom, stackTo } = PLAIN_LAYOUT;
  if (machine.board.permits(address, false)) return "which is the program's code";
  if (address >= RARS_DEVICES && address < RARS_DEVICES + 0x100)
    return 'where RARS has devices that this board lacks: use the services';
  if (address >= stackTo && address < stackTo + NEAR_BYTES) return 'which is above the top of the stack';
  if (address < stackFrom && address >= stackFrom - NEAR_BYTES)
    return `which is below the stack's ${(stackTo - stackFrom) >> 20} MiB`;
  return address >= dataTo && address < heapTo ? 'which is beyond the data and the heap' : 'where there is no memory';
}

function ofAccess(
  { kind, address, register, isStore }: Extract<Fault, { address: number }>,
  machine: PlainMachine,
  map: SourceMap,
): Account {
  const { hart, code, board } = machine;
  const instruction = code.instructionAt(hart.pc);
  const isService = instruction?.spec.op === Op.Ecall;
  const service = serviceNumbered(hart.registers[numberRegister(board.spec.convention)], board.spec.convention);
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

const DESCRIPTORS = 'There are no files: 0 is the keyboard, and 1 and 2 are the display. No count may be negative.';

const NEEDS: Partial<Record<ServiceName, string>> = {
  sbrk: 'The heap cannot shrink, or grow beyond 256 MiB.',
  allocate: 'The heap holds 256 MiB, and a6 is 1 to 4.',
  sleep: 'A time cannot be negative.',
  'random range': 'The bound has to be above 0.',
  'set seed': 'There are at most 256 generators.',
};

function accountOf(fault: Fault, machine: PlainMachine, map: SourceMap): Account {
  const { hart, code, board } = machine;
  const { convention } = board.spec;
  switch (fault.kind) {
    case 'stray':
    case 'misaligned':
      return ofAccess(fault, machine, map);
    case 'no-service': {
      const isSwapped = convention === 'a7' && fault.number === 0 && serviceNumbered(hart.registers[Register.A0], 'a0');
      const hint = isSwapped
        ? ' The program sets a7 somewhere, so the number is taken from there, and not from a0.'
        : '';
      return { code: 'unknown-service', message: whyNoService(fault.number, convention) + hint };
    }
    case 'input':
      return {
        code: 'service-failed',
        message: `The service 'read integer' got ${quoted(fault.text)}, which is no decimal integer of 32 bits.`,
      };
    case 'argument': {
      const value = hart.registers[fault.register];
      const shown = fault.register >= firstArgument(convention) && Math.abs(value) < NEAR_BYTES ? value : hex(value);
      const message = `The service '${fault.service}' cannot take ${shown} in ${registerName(fault.register)}. ${NEEDS[fault.service] ?? DESCRIPTORS}`;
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
