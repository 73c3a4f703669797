import type { Machine } from '../../emulator/machine/machine';
import type { MachineOn } from '../../emulator/machine/machines';
import { COURSE_VIEW } from './course';
import { PLAIN_VIEW } from './plain';
import type { BoardView } from './view';
import { VIRT_VIEW } from './virt';

const VIEWS: { [Name in keyof MachineOn]: BoardView<MachineOn[Name]> } = {
  course: COURSE_VIEW,
  plain: PLAIN_VIEW,
  virt: VIRT_VIEW,
};

export const viewOf = (machine: Machine): BoardView => VIEWS[machine.image.board.name];
