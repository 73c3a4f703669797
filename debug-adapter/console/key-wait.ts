import { screenOf } from '../../emulator/machine/screen';
import { viewOf } from '../boards';
import type { KeyTarget } from '../protocol/custom-protocol';
import type { Debuggee } from '../run/debuggee';

/** Where keys are best typed, if the program waits for one. `isIdle` says that nothing else can get it any further. */
export function keyTargetOf(debuggee: Debuggee, isIdle: boolean): KeyTarget | undefined {
  const { machine } = debuggee;
  if (
    machine.board.keyboard.queuedAt(machine.hart.cycle) > 0 ||
    !(isIdle || viewOf(machine).listens(machine, debuggee))
  )
    return undefined;
  return screenOf(machine)?.some(Boolean) ? 'pixels' : 'console';
}
