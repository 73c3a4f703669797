import { characterLiteral } from '../../base/support/wording';
import type { Machine } from '../../emulator/machine/machine';
import { viewOf } from '../boards';
import { asPlainText } from '../console/output';
import type { Debuggee } from '../run/debuggee';
import type { MachineState } from './state';

const SHOWN_BYTES = 400;
const SHOWN_KEYS = 24;

function waitingKeys(machine: Machine): string {
  const queued = machine.board.keyboard.waitingAt(machine.hart.cycle, SHOWN_KEYS + 1);
  const unread = [viewOf(machine).unreadKey?.(machine) ?? []].flat();
  const keys = [...unread, ...queued.slice(0, SHOWN_KEYS)].map((byte) => characterLiteral(byte).slice(1, -1));
  return keys.join('') + (queued.length > SHOWN_KEYS ? '…' : '');
}

export function devicesOf(debuggee: Debuggee): Pick<MachineState, 'interrupts' | 'timer' | 'keys' | 'display'> {
  const { machine } = debuggee;
  return {
    interrupts: [],
    ...viewOf(machine).timing?.(machine, debuggee),
    keys: waitingKeys(machine),
    display: asPlainText(new TextDecoder().decode(debuggee.displayTail(SHOWN_BYTES))),
  };
}
