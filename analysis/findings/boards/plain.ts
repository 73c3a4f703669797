import { numberRegister, serviceNumbered } from '../../../base/board/services';
import { Op } from '../../../base/isa/instructions';
import type { PlainMachine } from '../../../emulator/machine/machines';
import { convention } from '../rules/convention';
import type { BoardWatch } from './watch';

function serviceAt({ hart, code, board: { spec } }: PlainMachine): string {
  const service = serviceNumbered(hart.registers[numberRegister(spec.convention)], spec.convention);
  return service && code.instructionAt(hart.pc)?.spec.op === Op.Ecall
    ? `, which asks for the service '${service.name}'`
    : '';
}

export const PLAIN_WATCH: BoardWatch<PlainMachine> = {
  rules: [convention],
  standing: (machine) => `${serviceAt(machine)}.`,
  endOfIdling: () => undefined,
};
