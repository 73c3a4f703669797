import { Interrupt } from '../base/isa/causes';
import { Csr } from '../base/isa/csrs';
import { screenOf } from '../emulator/machine/course-machine';
import { isCourse, isVirt } from '../emulator/machine/machines';
import type { KeyTarget } from './custom-protocol';
import type { Debuggee } from './debuggee';

/** The display shares the keyboard's interrupt, so that alone does not tell. */
function listens({ machine, project }: Debuggee): boolean {
  if (isVirt(machine)) return machine.board.uart.interruptsForKeys;
  if (!isCourse(machine)) return false;
  if (machine.board.ports.activity.askedForKeyAt >= 0) return true;
  return (
    (machine.hart.csrs.read(Csr.Mie) & Interrupt.External) !== 0 &&
    project.programs[0].symbols.references.some(({ symbol }) => symbol.name.startsWith('keyboard_'))
  );
}

/** Where keys are best typed, if the program waits for one. `isIdle` says that nothing else can get it any further. */
export function keyTargetOf(debuggee: Debuggee, isIdle: boolean): KeyTarget | undefined {
  const { machine } = debuggee;
  if (machine.board.keyboard.queuedAt(machine.hart.cycle) > 0 || !(isIdle || listens(debuggee))) return undefined;
  return screenOf(machine)?.some(Boolean) ? 'pixels' : 'console';
}
