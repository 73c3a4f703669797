import { serviceNumbered } from '../../../base/board/plain/services';
import { Op } from '../../../base/isa/instructions';
import { LONGEST_POLL_CYCLES } from '../../../emulator/machine/idle';
import type { PlainMachine } from '../../../emulator/machine/machines';
import { convention } from '../rules/convention';
import { serviceRemarks } from '../rules/service-remarks';
import { unseenPicture } from '../rules/unseen-picture';
import type { BoardWatch } from './watch';

function serviceAt({ hart, code, board: { spec } }: PlainMachine): string {
  const service = serviceNumbered(hart.registers[spec.dialect.numberRegister], spec.dialect);
  return service && code.instructionAt(hart.pc)?.spec.op === Op.Ecall
    ? `, which asks for the service '${service.name}'`
    : '';
}

export const PLAIN_WATCH: BoardWatch<PlainMachine> = {
  rules: [convention, serviceRemarks, unseenPicture],
  standing: (machine) => `${serviceAt(machine)}.`,
  endOfIdling({ board: { keyboard, tools }, hart }) {
    if ((tools?.state.polledAt ?? -Infinity) <= hart.cycle - LONGEST_POLL_CYCLES) return 'halted';
    return keyboard.isOpen || keyboard.hasMoreToCome(hart.cycle) ? undefined : 'input-ended';
  },
};
