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
    // An instruction may overwrite itself.
    const [word = 0, rd = 0] = [code.wordAt(pc), code.instructionAt(pc)?.rd];
    let isWritten = false;
    const write = (): void => {
      if (isWritten || hart.instructions === instructions) return;
      isWritten = true;
      const written = rd === 0 ? '' : ` x${rd}=${hexDigits(hart.registers[rd])}`;
      const effect = hart.justTrapped ? ` trap=${hexDigits(hart.csrs.read(Csr.Mcause))}` : written;
      writeLine(`${hart.cycle} ${modeLetter(mode)} ${hexDigits(pc)} ${hexDigits(word)}${effect}`);
    };
    machine.onReset = write;
    stop = machine.step(limit);
    machine.onReset = undefined;
    write();
  }
  return stop;
}
