import { PLAIN_LAYOUT } from '../../base/board/plain/board';
import { causeName } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import { Op } from '../../base/isa/instructions';
import { hexWord } from '../../base/isa/numbers';
import { registerName } from '../../base/isa/registers';
import { count } from '../../base/support/wording';
import type { Ending, Machine } from '../../emulator/machine/machine';
import type { SourceMap } from '../../toolchain/project/source-map';
import { alarmOfFault } from './faults';

function howReached({ hart, code }: Machine, map: SourceMap): string {
  if (hart.instructions === 0) return 'The machine starts there, and the OS has no instructions.';
  const from = map.describe(hart.previousPc);
  if (hart.justTrapped) {
    return `The ${causeName(hart.csrs.read(Csr.Mcause))} at ${from} went there through mtvec, which should hold the handler's address.`;
  }
  const last = code.instructionAt(hart.previousPc);
  if (last?.spec.op === Op.Mret) return `The mret at ${from} went there, because that is what mepc holds.`;
  if (last?.spec.op === Op.Jalr)
    return `The jump at ${from} went there, through the address in ${registerName(last.rs1)}.`;
  if (last?.spec.op === Op.Jal) return `The jump at ${from} went there.`;
  if (hart.pc !== ((hart.previousPc + 4) | 0)) return `The branch at ${from} went there.`;
  return `Execution ran past the program's last instruction, at ${from}. To stay there, end with a jump to itself.`;
}

function howExited({ hart, board, code }: Machine, map: SourceMap): string {
  const where = map.describe(hart.previousPc);
  if (board.semihost && code.instructionAt(hart.previousPc)?.spec.op === Op.Ebreak)
    return `by the semihosting call at ${where}`;
  if (!board.host && board.exitCode !== undefined) return `by the store to the power-off device at ${where}`;
  if (!board.host) return `by the store to tohost at ${where}`;
  if (board.exitCode !== undefined) return `by the exit service at ${where}`;
  return hart.pc === PLAIN_LAYOUT.returnAddress
    ? `by the return at ${where}`
    : `at the end of the code, after ${where}`;
}

export function explainEnding(ending: Ending, machine: Machine, map: SourceMap): string {
  const { pc, previousPc, cycle, isAsleep } = machine.hart;
  switch (ending) {
    case 'halted':
      return `Halted after ${count(cycle, 'cycle')}: ${isAsleep ? `the wfi at ${map.describe(previousPc)} sleeps, and no interrupt can wake it` : `${map.describe(pc)} jumps to itself, and no interrupt can leave it`}.`;
    case 'no-instruction':
      return `No instruction at ${hexWord(pc)}. ${howReached(machine, map)}${machine.board.host && machine.board.permits?.(pc, true) && pc > 0xffffff ? ' That address is for data, which cannot run as code on this board.' : ''}`;
    case 'exit':
      return `Exited with code ${machine.exitCode} after ${count(cycle, 'cycle')}, ${howExited(machine, map)}.`;
    case 'fault':
      return `${map.describe(pc)}: ${machine.fault ? alarmOfFault(machine.fault, machine, map).message : 'This cannot run.'}`;
    case 'memory-limit':
      return `The store at ${map.describe(pc)} needs another page, and ${machine.memory.shortage}.`;
  }
}

/** Few programs that return from `main` mean anything by what `a0` holds then. */
export function isFault(ending: Ending, machine: Machine): boolean {
  const hasReturned = machine.board.host !== undefined && machine.board.exitCode === undefined;
  return ending === 'exit' ? machine.exitCode !== 0 && !hasReturned : ending !== 'halted';
}
