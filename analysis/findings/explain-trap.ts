import { DEFAULT_PORTS } from '../../base/board/course-board';
import type { Image } from '../../base/board/image';
import { isInRam, lackingDeviceAt } from '../../base/board/virt-board';
import { Cause, isEcall, isInterrupt, Mode, modeName } from '../../base/isa/causes';
import { isCompressed } from '../../base/isa/compressed';
import { Csr } from '../../base/isa/csrs';
import { accessesCsr } from '../../base/isa/encoding';
import { lackingExtensionOf } from '../../base/isa/lacking-extensions';
import { hex, hexWord } from '../../base/isa/numbers';
import { isSupervisorCsr } from '../../base/isa/virt-csrs';
import { csrViolation } from '../../emulator/hart/system-instructions';
import type { Machine } from '../../emulator/machine/machine';
import type { BadValue } from '../causes/bad-value';

// Why an instruction has trapped. The machine stands at the handler's first instruction.

const FLOATING_POINT_OPCODES = [0x07, 0x27, 0x43, 0x47, 0x4b, 0x4f, 0x53];
const [SRET, SFENCE, SFENCE_MASK] = [0x10200073, 0x12000073, 0xfe007fff];

export const NO_SUPERVISOR =
  "RV Lab's virt board has machine and user mode, and lacks supervisor mode, paging and the SBI.";

function isFloatingPoint(word: number): boolean {
  // The compressed loads and stores of floating point are the odd ones of the first and third quadrant.
  return isCompressed(word) ? (word & 0x2001) === 0x2000 : FLOATING_POINT_OPCODES.includes(word & 0x7f);
}

/** Whether the last instruction is one that only a processor with supervisor mode has. */
export function wasForSupervisor({ hart, code }: Machine): boolean {
  const [word = 0, instruction] = [code.wordAt(hart.previousPc), code.instructionAt(hart.previousPc)];
  if (instruction && accessesCsr(instruction)) return isSupervisorCsr(instruction.csr) && instruction.csr !== Csr.Satp;
  return word === SRET || (word & SFENCE_MASK) === SFENCE;
}

/** What a stray store has left in the code may look like any instruction. */
function isOverwritten(address: number, word: number, { data }: Image): boolean {
  const chunk = data.find((one) => (address - one.address) >>> 0 < one.bytes.length);
  const own = chunk?.bytes.subarray((address - chunk.address) >>> 0).subarray(0, isCompressed(word) ? 2 : 4);
  return !own?.every((byte, index) => byte === ((word >>> (8 * index)) & 0xff));
}

/** What the exception has asked for that QEMU has, and this board has not. */
export function missingFeatureOf(machine: Machine, cause: Cause): string | undefined {
  const { hart, code, image } = machine;
  if (!hart.isa.isStandard || isInterrupt(cause) || isEcall(cause)) return undefined;
  const device = lackingDeviceAt(hart.csrs.read(Csr.Mtval) >>> 0);
  if (cause === Cause.LoadFault || cause === Cause.StoreFault || cause === Cause.FetchFault)
    return device && `This accesses QEMU's ${device}, which RV Lab's virt board lacks.`;
  if (cause !== Cause.IllegalInstruction || isOverwritten(hart.previousPc, code.wordAt(hart.previousPc) ?? 0, image))
    return undefined;
  const [word = 0, instruction] = [code.wordAt(hart.previousPc), code.instructionAt(hart.previousPc)];
  const csr = instruction && accessesCsr(instruction) ? instruction.csr : -1;
  const extension = lackingExtensionOf(word);
  if (extension !== undefined)
    return `This instruction is from the extension ${extension}, which RV Lab lacks, so it is illegal here. Build with -march=rv32imac_zicsr -mabi=ilp32, and the compiler does without it.`;
  if (isFloatingPoint(word) || (csr >= 1 && csr <= 3))
    return 'This is floating point, which RV Lab lacks, so it is an illegal instruction. With -march=rv32imac_zicsr -mabi=ilp32 the compiler does that in software.';
  return wasForSupervisor(machine)
    ? `This instruction is for supervisor mode or paging, and is illegal here. ${NO_SUPERVISOR}`
    : undefined;
}

function whyRefused(address: number, deed: string, mode: Mode, { board, hart }: Machine): string {
  const isThere = deed === 'run code at' ? isInRam(address) : board.permits?.(address, false) !== false;
  if (Object.values<number>(DEFAULT_PORTS).includes(address >>> 0))
    return `It tries to ${deed} ${hexWord(address)}, a device of the course board. To run there, build it with -march=rv32im_zicsr -mabi=ilp32.`;
  if (!isThere)
    return `It tries to ${deed} ${hexWord(address)}, where there is no memory${address >>> 0 < 0x1000 ? ', as through a null pointer' : ''}.`;
  const pmp = hart.protection?.hasEntries === false ? 'since no PMP entry is set' : 'by the PMP';
  return `It tries to ${deed} ${hexWord(address)}, which ${modeName(hart.protection?.dataMode === Mode.User ? Mode.User : mode)} mode may not, ${pmp}.`;
}

/** In whole sentences. Empty if the cause's name says it all. */
export function explainTrap(machine: Machine, cause: Cause, from: Mode): string {
  const { hart, code } = machine;
  const [detail, instruction] = [hart.csrs.read(Csr.Mtval), code.instructionAt(hart.previousPc)];
  const missing = missingFeatureOf(machine, cause);
  if (missing !== undefined) return missing;
  switch (cause) {
    case Cause.IllegalInstruction:
      if (!instruction) return hart.isa.isStandard ? `${hex(detail)} is no instruction of this machine.` : '';
      return `It is illegal because ${accessesCsr(instruction) ? csrViolation(instruction, from, hart) : 'only machine mode may execute it'}.`;
    case Cause.FetchFault:
      return whyRefused(detail, 'run code at', from, machine);
    case Cause.LoadFault:
      return whyRefused(detail, 'load from', from, machine);
    case Cause.StoreFault:
      return whyRefused(detail, 'store to', from, machine);
    case Cause.MisalignedLoad:
    case Cause.MisalignedStore:
      return `An atomic access needs a multiple of 4, and its address is ${hexWord(detail)}.`;
    default:
      return '';
  }
}

/** The register with the address at which a load or store has found nothing. */
export function badAddress({ hart, code, board }: Machine, cause: Cause): BadValue | undefined {
  const register = code.instructionAt(hart.previousPc)?.rs1;
  const isGood = (value: number): boolean => board.permits?.(value, false) !== false;
  return (cause === Cause.LoadFault || cause === Cause.StoreFault) && register && !isGood(hart.registers[register])
    ? { register, isGood, wanted: 'an address in memory' }
    : undefined;
}
