import { isExit, serviceNumbered } from '../../../base/board/plain/services';
import { isCall, isDirectJump, isJump, upperValue } from '../../../base/isa/encoding';
import { Op } from '../../../base/isa/instructions';
import { Register } from '../../../base/isa/registers';
import type { PlainMachine } from '../../../emulator/machine/machines';

/** How far before an `ecall` the number of its service is looked for, in instructions. */
const MOST_BEFORE_SERVICE = 8;

/** The ways through a program that can be read off its instructions. They end at an exit service. */
export class Routes {
  constructor(private readonly machine: PlainMachine) {}

  /** Of a branch, `jal`, `call` or `tail`. */
  targetOf(address: number): number | undefined {
    const { code } = this.machine;
    const [instruction, before] = [code.instructionAt(address), code.instructionAt(address - 4)];
    if (instruction && isDirectJump(instruction)) return (address + instruction.imm) | 0;
    return instruction?.spec.op === Op.Jalr && before?.spec.op === Op.Auipc && before.rd === instruction.rs1
      ? (upperValue(before, address - 4) + instruction.imm) | 0
      : undefined;
  }

  readonly isReturn = (address: number): boolean => {
    const instruction = this.machine.code.instructionAt(address);
    return instruction?.spec.op === Op.Jalr && instruction.rd === 0 && instruction.rs1 === Register.Ra;
  };

  readonly isService = (address: number): boolean => this.machine.code.instructionAt(address)?.spec.op === Op.Ecall;

  readonly exits = (address: number): boolean => {
    const { code, board } = this.machine;
    const { dialect } = board.spec;
    if (!this.isService(address)) return false;
    for (let back = 1; back <= MOST_BEFORE_SERVICE; back++) {
      const setter = code.instructionAt(address - 4 * back);
      if (!setter || isJump(setter)) return false;
      if (setter.rd === dialect.numberRegister)
        return setter.spec.format === 'immediate' && setter.rs1 === 0 && isExit(serviceNumbered(setter.imm, dialect));
    }
    return false;
  };

  /** What can run from `start` on, if each call returns. It does not go into calls. */
  within(start: number): Set<number> {
    return this.walk(start, false, () => true);
  }

  /** What can run from `start` on, also in calls, if only those calls return that pass the test. */
  through(start: number, returns: (site: number) => boolean): Set<number> {
    return this.walk(start, true, returns);
  }

  private walk(start: number, entersCalls: boolean, returns: (site: number) => boolean): Set<number> {
    const reached = new Set([start | 0]);
    for (const address of reached) {
      const instruction = this.machine.code.instructionAt(address);
      if (!instruction || this.exits(address)) continue;
      const target = this.targetOf(address);
      if (target !== undefined && (entersCalls || !isCall(instruction))) reached.add(target);
      if (isCall(instruction) ? returns(address) : !isJump(instruction)) reached.add((address + 4) | 0);
    }
    return reached;
  }
}
