import type { Board } from '../../../base/board/board';
import { Csr, csrNumbered } from '../../../base/isa/csrs';
import { hex } from '../../../base/isa/numbers';
import { registerName } from '../../../base/isa/registers';
import type { Machine } from '../../../emulator/machine/machine';
import { dataNameAt } from '../../../toolchain/project/data-names';
import type { SourceMap } from '../../../toolchain/project/source-map';

/** Where a value can be: a register by its number, a CSR, or an address of data memory. */
export type Place = number;

const [CSRS_FROM, MEMORY_FROM] = [0x1000, 2 ** 32];

export const csrPlace = (csr: number): Place => CSRS_FROM + csr;
export const memoryPlace = (address: number): Place => MEMORY_FROM + (address >>> 0);

export const isRegister = (place: Place): boolean => place < CSRS_FROM;
export const isMemory = (place: Place): boolean => place >= MEMORY_FROM;
export const csrAt = (place: Place): number => place - CSRS_FROM;
export const addressAt = (place: Place): number => place - MEMORY_FROM;

export const MEPC = csrPlace(Csr.Mepc);

/** The device register at a place, if there is one. */
export function portAt<OnBoard extends Board>(
  place: Place | undefined,
  { board }: Machine<OnBoard>,
): ReturnType<OnBoard['registerAt']> | undefined {
  return place !== undefined && isMemory(place)
    ? (board.registerAt(addressAt(place)) as ReturnType<OnBoard['registerAt']>)
    : undefined;
}

export function valueAt(place: Place, machine: Machine, size = 4): number {
  if (isMemory(place)) return machine.peek(addressAt(place), size);
  return isRegister(place) ? machine.hart.registers[place] : machine.hart.csrs.read(csrAt(place));
}

/** `at address 0x8`, `in mscratch` */
export function inPlace(place: Place, machine: Machine): string {
  return `${isMemory(place) ? 'at' : 'in'} ${placeName(place, machine)}`;
}

/** With a `map`, a variable of a compiled program has its name. */
export function placeName(place: Place, machine: Machine, map?: SourceMap): string {
  if (isRegister(place)) return registerName(place);
  if (!isMemory(place)) return csrNumbered(csrAt(place))?.name ?? hex(csrAt(place));
  const variable = map?.project.programs[0].elf && dataNameAt(addressAt(place), map);
  return portAt(place, machine)?.label ?? variable ?? `address ${hex(addressAt(place))}`;
}
