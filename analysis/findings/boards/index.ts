import type { Machine } from '../../../emulator/machine/machine';
import type { MachineOn } from '../../../emulator/machine/machines';
import { COURSE_WATCH } from './course';
import { PLAIN_WATCH } from './plain';
import { VIRT_WATCH } from './virt';
import type { BoardWatch } from './watch';

const WATCHES: { [Name in keyof MachineOn]: BoardWatch<MachineOn[Name]> } = {
  course: COURSE_WATCH,
  plain: PLAIN_WATCH,
  virt: VIRT_WATCH,
};

export const watchOf = (machine: Machine): BoardWatch => WATCHES[machine.image.board.name] as BoardWatch;
