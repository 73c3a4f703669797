import { causeName, isEcall, isInterrupt } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import { type Instruction, writesCsr } from '../../base/isa/encoding';
import { hex } from '../../base/isa/numbers';
import { REGISTERS } from '../../base/isa/registers';
import type { History } from '../../emulator/history/history';
import type { SourceMap } from '../../toolchain/project/source-map';
import type { Clobber } from '../processes/process-tracker';
import { lastWriters } from './last-writers';

/** One sentence for each thing that is wrong. The machine has to stand just after the `mret`. */
export function explainClobber(clobber: Clobber, history: History, map: SourceMap): string[] {
  const { origin, suspended, changedRegisters, misplaced } = clobber;
  const { pc, registers } = history.machine.hart;
  const trap = `the ${isEcall(suspended.cause) ? 'ecall' : causeName(suspended.cause)} in cycle ${suspended.cycle}`;
  const lastWrite = (address: number | undefined): string =>
    address === undefined ? 'changed in the debugger' : `last written at ${map.describe(address)}`;

  const changed = REGISTERS.filter(({ number }) => changedRegisters & (1 << number));
  const writers = lastWriters(history, suspended.cycle, changed.length, ({ rd }) =>
    changedRegisters & (1 << rd) ? rd : undefined,
  );
  const sentences = changed.map(
    ({ name, number }) =>
      `${name} of ${origin.name} was ${hex(suspended.registers[number])} at ${trap} and is ${hex(registers[number])} now; ${lastWrite(writers.get(number))}`,
  );
  if (!misplaced) return sentences;

  const mepcOf = (instruction: Instruction): Csr | undefined =>
    writesCsr(instruction) && instruction.csr === Csr.Mepc ? Csr.Mepc : undefined;
  const writer = lastWriters(history, suspended.cycle, 1, mepcOf).get(Csr.Mepc);
  const place = (address: number): string =>
    map.locate(address) ? `${hex(address)} (${map.describe(address)})` : hex(address);
  const expected = suspended.pc + (isInterrupt(suspended.cause) ? 0 : 4);
  const culprit = writer === undefined ? 'no instruction has written mepc since' : `mepc was ${lastWrite(writer)}`;
  return [
    `${origin.name} resumes at the wrong address: ${place(pc)}, not ${place(expected)}, after ${trap}; ${culprit}`,
    ...sentences,
  ];
}
