import { isWithin } from '../../base/board/address-range';
import { hexWord } from '../../base/isa/numbers';
import { UserError } from '../../base/support/user-error';
import type { Machine } from './machine';

/** The plain board shows a copy of its code in memory. A change of that copy would read back, and never run. */
export function refuseEditOfCode(machine: Machine, address: number, bytes: Iterable<number>): void {
  if (!machine.board.host) return;
  const code = machine.image.code.map((segment) => ({ address: segment.address, bytes: 4 * segment.words.length }));
  let place = address;
  for (const byte of bytes) {
    if (isWithin(place, code) && (byte & 0xff) !== (machine.peek(place, 1) & 0xff))
      throw new UserError(
        `The word at ${hexWord(place & ~3)} is part of the program's code, which cannot be changed on the plain board. Change the source file, and start the program again.`,
      );
    place++;
  }
}
