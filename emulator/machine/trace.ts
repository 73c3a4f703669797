import { modeLetter } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import { hexDigits } from '../../base/isa/numbers';
import type { Machine, StopReason } from './machine';

/** Runs like `Machine.run`, and reports each instruction as a line of a trace. */
export function runTraced(machine: Machine, limit: number, writeLine: (line: string) => void): StopReason {
  const { hart, code } = machine;
  let stop: StopReason = 'cycle-limit';
  while (stop === 'cycle-limit' && hart.cycle < limit) {
    const { pc, mode, instructions } = hart;
    let isWritten = false;
    const write = (): void => {
      if (isWritten || hart.instructions === instructions) return;
      isWritten = true;
      const rd = code.instructionAt(pc)?.rd ?? 0;
      const written = rd === 0 ? '' : ` x${rd}=${hexDigits(hart.registers[rd])}`;
      const effect = hart.justTrapped ? ` trap=${hexDigits(hart.csrs.read(Csr.Mcause))}` : written;
      writeLine(`${hart.cycle} ${modeLetter(mode)} ${hexDigits(pc)} ${hexDigits(code.wordAt(pc) ?? 0)}${effect}`);
    };
    machine.onReset = write;
    stop = machine.step();
    machine.onReset = undefined;
    write();
  }
  return stop;
}
