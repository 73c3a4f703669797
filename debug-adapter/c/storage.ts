import { mergeBits } from '../../base/isa/numbers';
import { UserError } from '../../base/support/user-error';
import { refuseEditOfCode } from '../../emulator/machine/code-edit';
import type { Machine } from '../../emulator/machine/machine';
import type { CallFrame } from '../expressions/names';

/** Where the bytes of a value are. */
export interface Storage {
  /** Throws `Unavailable` for a byte that is nowhere. */
  byteAt(offset: number): number;
  /** Absent if it cannot be changed. */
  readonly setByte?: (offset: number, byte: number) => void;
  readonly address?: number;
  readonly register?: number;
  readonly isInPieces?: boolean;
}

/** A value that cannot be had. The message is a few words, to show in its place. */
export class Unavailable extends UserError {}

export const OPTIMISED_OUT = 'optimised out';

export const nowhere = (reason = OPTIMISED_OUT): Storage => ({
  byteAt(): never {
    throw new Unavailable(reason);
  },
});

export function inMemory(address: number, machine: Machine): Storage {
  const checked = (offset: number): number => {
    if (machine.board.permits?.(address + offset, false) === false) throw new Unavailable('no memory there');
    return address + offset;
  };
  return {
    address: address >>> 0,
    byteAt: (offset) => machine.peek(checked(offset), 1),
    setByte(offset, byte): void {
      refuseEditOfCode(machine, address + offset, [byte]);
      machine.bus.poke(checked(offset), 1, byte, machine.hart.cycle);
    },
  };
}

export const constant = (value: bigint): Storage => ({
  byteAt: (offset) => Number((value >> BigInt(8 * offset)) & 0xffn),
});

/** A register has four bytes. What a longer value has beyond them is not known. */
function inWord(offset: number): number {
  if (offset < 0 || offset >= 4) throw new Unavailable(OPTIMISED_OUT);
  return offset;
}

const ofWord = (word: number): Storage => ({ byteAt: (offset) => (word >> (8 * inWord(offset))) & 0xff });

export const ofBytes = (bytes: Uint8Array): Storage => ({
  byteAt: (offset) => (offset >= 0 && offset < bytes.length ? bytes[offset] : nowhere().byteAt(offset)),
});

export function inRegister(register: number, frame: CallFrame, machine: Machine): Storage {
  const [value, savedAt] = [frame.registers[register], frame.savedAt.get(register)];
  // The numbers from 32 on are those of floating-point registers.
  if (value === undefined || register >= 32) return nowhere();
  if (savedAt !== undefined) {
    const saved = inMemory(savedAt, machine);
    return { ...saved, byteAt: (offset) => saved.byteAt(inWord(offset)) };
  }
  const { hart } = machine;
  // A caller's `sp` is worked out, and is nowhere.
  if (!frame.isLive || register === 0 || value !== hart.registers[register]) return ofWord(value);
  return {
    register,
    byteAt: (offset) => (hart.registers[register] >> (8 * inWord(offset))) & 0xff,
    setByte: (offset, byte) =>
      void (hart.registers[register] = mergeBits(hart.registers[register], byte << (8 * offset), 0xff << (8 * offset))),
  };
}

/** The optimiser takes structs and long numbers apart. */
export function inPieces(pieces: readonly { storage: Storage; bytes: number }[]): Storage {
  const find = (offset: number): [Storage, number] => {
    for (const { storage, bytes } of pieces) {
      if (offset >= 0 && offset < bytes) return [storage, offset];
      offset -= bytes;
    }
    return [nowhere(), 0];
  };
  return {
    isInPieces: true,
    byteAt(offset) {
      const [storage, within] = find(offset);
      return storage.byteAt(within);
    },
    setByte(offset, byte) {
      const [{ setByte }, within] = find(offset);
      if (!setByte) throw new UserError('The optimiser keeps no place for this value, so it cannot be changed.');
      setByte(within, byte);
    },
  };
}
