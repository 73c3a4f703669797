import type { DebugProtocol } from '@vscode/debugprotocol';
import { disassemble } from '../base/isa/disassemble';
import { hexDigits, hexWord } from '../base/isa/numbers';
import { UserError } from '../base/support/user-error';
import type { Client } from './client';
import type { Debuggee } from './debuggee';
import { parseAddress } from './memory';

const MAX_INSTRUCTIONS = 100_000;

function row({ machine, map }: Debuggee, address: number, client: Client): DebugProtocol.DisassembledInstruction {
  const isInSpace = address >= 0 && address < 2 ** 32;
  const word = isInSpace ? machine.code.wordAt(address) : undefined;
  // Beyond either end, addresses go on as plain numbers: wrapping around would break their order.
  if (word === undefined)
    return { address: isInSpace ? hexWord(address) : String(address), instruction: '', presentationHint: 'invalid' };
  const location = map.locate(address);
  const place = location && client.placeOf(location);
  return {
    address: hexWord(address),
    instructionBytes: hexDigits(word),
    instruction: disassemble(word, address, (target) => map.symbolic(target)),
    symbol: map.labelAt(address),
    location: place?.source,
    line: place?.line,
  };
}

/** Gives exactly as many rows as were asked for, since the client counts on that to find its place. */
export function disassembly(
  debuggee: Debuggee,
  args: DebugProtocol.DisassembleArguments,
  client: Client,
): DebugProtocol.DisassembledInstruction[] {
  const { memoryReference, offset = 0, instructionOffset = 0, instructionCount } = args;
  if (!(instructionCount <= MAX_INSTRUCTIONS))
    throw new UserError(`Ask for up to ${MAX_INSTRUCTIONS} instructions at a time.`);
  const first = 4 * (Math.floor((parseAddress(memoryReference) + offset) / 4) + instructionOffset);
  return Array.from({ length: instructionCount }, (_, index) => row(debuggee, first + 4 * index, client));
}
