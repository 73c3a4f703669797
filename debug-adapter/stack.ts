import type { DebugProtocol } from '@vscode/debugprotocol';
import { hexWord } from '../emulator/isa/numbers';
import type { Client } from './client';
import type { Debuggee } from './debuggee';

/** Where `pc` holds no instruction, the frame shows the instruction that led there. */
export function stackFrames({ machine, map, tracker }: Debuggee, client: Client): DebugProtocol.StackFrame[] {
  const { pc, previousPc, instructions } = machine.hart;
  const { calls } = tracker.running;
  const addresses = [map.locate(pc) || instructions === 0 ? pc : previousPc];
  for (let call = calls.callAt(calls.depth - 1); call; call = calls.callAt(calls.depth - addresses.length))
    addresses.push(call.site);
  return addresses.map((address, index) => {
    const location = map.locate(address);
    const name = map.placeBefore(address)?.name ?? hexWord(address);
    return { id: index + 1, name, ...(location ? client.placeOf(location) : { line: 0, column: 0 }) };
  });
}
