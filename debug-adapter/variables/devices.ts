import { viewOf } from '../boards';
import type { Inspection, Variable } from './variable';

const SHOWN_BYTES = 200;

export function deviceVariables({ debuggee }: Inspection): Variable[] {
  const { machine } = debuggee;
  const shown = new TextDecoder().decode(debuggee.displayTail(SHOWN_BYTES));
  return [
    ...viewOf(machine).variables(machine),
    { name: 'display text', value: JSON.stringify(shown), summary: 'The end of what the display shows' },
    {
      name: 'queued keys',
      value: String(machine.board.keyboard.queuedAt(machine.hart.cycle)),
      summary: 'Typed, and not yet at the keyboard',
    },
  ];
}
