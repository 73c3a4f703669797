import type { DebugProtocol } from '@vscode/debugprotocol';
import { grouped } from '../../base/support/wording';
import type { Client } from '../protocol/client';
import { NAMED_LINE_FRAME } from '../protocol/custom-protocol';
import type { Execution } from './execution';

const FRAME_NAMES = { cause: 'the cause', path: 'the way taken', symptom: 'where it shows' };

/**
 * VS Code opens the top frame at a stop, and shows the message there. So the line that a finding names gets a frame
 * of its own, above a row that says where the machine's own frames begin. Other clients get just those.
 */
export function withNamedLine(
  frames: DebugProtocol.StackFrame[],
  threadId: number,
  { stop, debuggee }: Execution,
  client: Client,
): DebugProtocol.StackFrame[] {
  const named = stop?.explanations?.at(0);
  if (!client.isExtension || !named || named.line === 0 || threadId !== debuggee.tracker.current.origin.id)
    return frames;
  const place = client.place(named.file, named.line - 1, 0);
  if (place.line === frames.at(0)?.line && place.source.name === frames[0].source?.name) return frames;
  const now = `now, in cycle ${grouped(debuggee.machine.hart.cycle)}:`;
  return [
    { id: NAMED_LINE_FRAME, name: FRAME_NAMES[named.basis], ...place },
    { id: NAMED_LINE_FRAME + 1, name: now, line: 0, column: 0, presentationHint: 'label' },
    ...frames,
  ];
}
