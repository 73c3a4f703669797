import { isWithin } from '../../base/board/address-range';
import { Op } from '../../base/isa/instructions';
import type { Machine } from '../../emulator/machine/machine';
import type { Program } from '../../toolchain/assembler/program';
import { type DataVariable, variableAt } from './data-variables';
import { programNote } from './program-notes';

/** A load or store at `pc` whose address is no multiple of its size. */
export interface Misaligned {
  readonly address: number;
  readonly size: number;
  readonly register: number;
  readonly isStore: boolean;
}

const LONGEST_TEXT_CHECKED = 256;

/** Room that has been filled with text, as by a read service. Small numbers have zeros among their bytes. */
function hasTextUpTo(address: number, variable: DataVariable, machine: Machine): boolean {
  const length = Math.min(LONGEST_TEXT_CHECKED, Math.max(2, (address >>> 0) - variable.address + 1));
  const bytes = Array.from({ length }, (_, offset) => machine.peek(variable.address + offset, 1));
  return bytes.every((byte) => byte === 10 || (byte >= 32 && byte < 127));
}

function smallElements(
  { address, size }: Misaligned,
  variable: DataVariable,
  machine: Machine,
): 'text' | 'bytes' | 'halves' | undefined {
  const directive = variable.items.find((item) => isWithin(address, [item]))?.directive;
  if (directive?.kind === 'strings') return 'text';
  if (directive?.kind !== 'numbers') return hasTextUpTo(address, variable, machine) ? 'text' : undefined;
  if (directive.size === 1) return 'bytes';
  return directive.size === 2 && size === 4 && address % 2 === 0 ? 'halves' : undefined;
}

/** In `lw a0, label` the assembler has chosen the base and the offset, so they say nothing. */
function isByLabel({ register }: Misaligned, { code, hart }: Machine): boolean {
  const before = code.instructionAt(hart.pc - 4);
  return before?.spec.op === Op.Auipc && before.rd === register;
}

/** If the access is wider than the elements that it goes to, the instruction is wrong and the address is right. */
export function adviceOnWidth(access: Misaligned, machine: Machine, program: Program): string | undefined {
  const variable = variableAt(access.address, program);
  const base = machine.hart.registers[access.register];
  const ofBase = isByLabel(access, machine) ? undefined : variableAt(base, program);
  // An offset that leads out of an array of words has reached these bytes by mistake.
  if (!variable || (ofBase && ofBase !== variable && !smallElements({ ...access, address: base }, ofBase, machine)))
    return undefined;
  const elements = smallElements(access, variable, machine);
  return elements && programNote(`${access.isStore ? 'store' : 'load'}-of-${elements}`, { name: variable.name }).text;
}

/** For an access whose base register is aligned. */
export function adviceOnOffset(access: Misaligned, machine: Machine, program: Program): string | undefined {
  const { address, size, register } = access;
  const variable = variableAt(address, program);
  const ofBase = isByLabel(access, machine) ? variable : variableAt(machine.hart.registers[register], program);
  const holdsNumbers = ofBase?.items.at(0)?.directive.kind === 'numbers';
  const isOwn = ofBase === variable || !holdsNumbers;
  if (variable && isOwn && variable.address % size !== 0 && (address - variable.address) % size === 0)
    return programNote('unaligned-label', { name: variable.name, power: Math.log2(size) }).text;
  const fits = !ofBase || (ofBase.address % size === 0 && (!holdsNumbers || ofBase.items[0].directive.size === size));
  const isWritten = register !== 0 && (variable !== undefined || !isByLabel(access, machine));
  return fits && isWritten ? programNote('offset-in-bytes', { size }).text : undefined;
}
