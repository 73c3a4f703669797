import type { DebugProtocol } from '@vscode/debugprotocol';
import { followsConfig } from '../../base/board/boards';
import { UserError } from '../../base/support/user-error';
import { count } from '../../base/support/wording';
import type { Debugger } from '../debugger';
import { compileExpression } from '../expressions/compile';
import { viewpointOf } from '../stack/stack';
import { memoryRange } from '../variables/memory-range';

const HELP = `While the machine runs, a line is typed on its keyboard. While it is stopped, these work:
  t0 + 4, mepc, [sp], byte[a0]   an expression; a0,c or a0,s or mepc,i choose a format
  [0x100],32   or   x/8x 0x100   words of memory; x takes x, d, u, c, s or i, and b, h or w
  why t0                         where a value came from
  travel 1200                    goes to that cycle
  type hello                     queues keys; off the course board, \\n ends a line`;

type Answer = Pick<DebugProtocol.Variable, 'value' | 'variablesReference'>;

const plain = (value = ''): Answer => ({ value, variablesReference: 0 });

/** The Debug Console is the keyboard while the machine runs, and takes expressions and commands while it is stopped. */
export function enterInConsole(
  session: Debugger,
  text: string,
  frameId: number | undefined,
  format: DebugProtocol.ValueFormat | undefined,
): Answer {
  const { execution, inspector, debuggee } = session;
  const { hart, board } = debuggee.machine;
  if (!execution.stop) {
    session.type(`${text}\n`);
    return plain();
  }
  const keys = /^\s*type(?: ([^]*))?$/.exec(text);
  const [, command, argument] = /^\s*(why|travel)\s+([\w$[(].*)$/s.exec(text) ?? [];
  if (keys) {
    // Services and shells read whole lines.
    const typed = keys.at(1) ?? '';
    session.type(followsConfig(debuggee.project.config) ? typed : typed.replaceAll('\\n', '\n'));
    return plain(`${count(board.keyboard.queuedAt(hart.cycle), 'key')} queued`);
  }
  if (command === 'why') return plain(inspector.why(argument, frameId));
  if (command === 'travel') {
    execution.travel(Math.max(0, compileExpression(argument.replaceAll(',', ''), debuggee, hart.pc).evaluate(hart)));
    return plain();
  }
  if (text.trim() === '') return plain();
  const range = memoryRange(text, { debuggee, viewpoint: viewpointOf(debuggee, frameId) });
  if (range !== undefined) return plain(range);
  try {
    return inspector.evaluate(text, frameId, format);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    // A label may be called help.
    if (/^\s*(help|\?)\s*$/i.test(text)) return plain(HELP);
    throw new UserError(
      `${error.message} The machine is stopped; to queue keys, enter: type TEXT. For more, enter: help`,
    );
  }
}
