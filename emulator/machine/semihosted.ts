import { Mode } from '../../base/isa/causes';
import { Register } from '../../base/isa/registers';
import type { Parts } from './parts';

/** `slli zero, zero, 0x1f`, `ebreak` and `srai zero, zero, 7`, none of them compressed. */
const SEQUENCE = [0x01f01013, 0x00100073, 0x40705013];

/** Whether the `ebreak` at `pc` is a call of the host. As in QEMU, user mode cannot make one. */
export function isSemihostCall({ hart, code, board }: Parts): boolean {
  return (
    board.semihost !== undefined &&
    hart.mode === Mode.Machine &&
    SEQUENCE.every((word, index) => code.wordAt(hart.pc + 4 * (index - 1)) === word)
  );
}

export function executeSemihostCall({ hart, bus, board }: Parts): 'waiting' | undefined {
  const { registers, cycle: now, pc } = hart;
  const answer = board.semihost?.serve({
    number: registers[Register.A0],
    parameter: registers[Register.A1],
    now,
    load: (address, size) => bus.load(address | 0, size, now),
    store: (address, size, value) => bus.store(address | 0, size, value, now),
  });
  if (answer === 'waiting') return answer;
  if (typeof answer === 'number') registers[Register.A0] = answer;
  // It may have taken the key that the UART was waiting for.
  board.reschedule();
  return void hart.finish(1, answer === 'again' ? pc : pc + 4);
}
