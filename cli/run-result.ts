import { modeLetter } from '../base/isa/causes';
import { hexWord } from '../base/isa/numbers';
import type { Machine } from '../emulator/machine/machine';
import { isPlain } from '../emulator/machine/machines';
import type { MemoryRange } from './options';

export function dumpMemory(machine: Machine, ranges: readonly MemoryRange[]): [address: string, word: number][] {
  return ranges.flatMap(({ address, words }) =>
    Array.from({ length: words }, (_, index): [string, number] => {
      const place = address + 4 * index;
      return [hexWord(place), machine.peek(place) >>> 0];
    }),
  );
}

export function jsonResult(machine: Machine, reason: string, display: string, ranges: readonly MemoryRange[]): object {
  const { hart } = machine;
  return {
    reason,
    board: machine.image.board.name,
    dialect: isPlain(machine) ? machine.board.spec.dialect.name : undefined,
    exitCode: reason === 'exit' ? machine.exitCode : undefined,
    cycles: hart.cycle,
    instructions: hart.instructions,
    pc: hart.pc >>> 0,
    mode: modeLetter(hart.mode),
    display,
    registers: Array.from(hart.registers.subarray(0, 32), (value) => value >>> 0),
    csrs: Object.fromEntries(hart.isa.csrs.map(({ name, number }) => [name, hart.csrs.read(number) >>> 0])),
    memory: Object.fromEntries(dumpMemory(machine, ranges)),
  };
}
