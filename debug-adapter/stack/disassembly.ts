import type { DebugProtocol } from '@vscode/debugprotocol';
import { isCompressed } from '../../base/isa/compressed';
import { disassemble } from '../../base/isa/disassemble';
import { hexDigits, hexWord } from '../../base/isa/numbers';
import { UserError } from '../../base/support/user-error';
import type { Client } from '../protocol/client';
import type { Debuggee } from '../run/debuggee';
import { parseAddress } from '../variables/raw-memory';

const MAX_INSTRUCTIONS = 100_000;
const LONGEST_FUNCTION = 1 << 16;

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
    instructionBytes: hexDigits(word).slice(machine.hart.isa.isStandard && isCompressed(word) ? 4 : 0),
    instruction: disassemble(word, address, (target) => map.symbolic(target), machine.hart.isa),
    symbol: map.labelAt(address),
    location: place?.source,
    line: place?.line,
  };
}

/** Instructions of two sizes cannot be read backwards, so those before `start` are read from each label on. */
function addressesAround(start: number, first: number, count: number, { machine, map }: Debuggee): number[] {
  if (Math.abs(first) > MAX_INSTRUCTIONS) throw new UserError(`Ask for up to ${MAX_INSTRUCTIONS} instructions away.`);
  const after = (address: number): number => address + (isCompressed(machine.code.wordAt(address) ?? 3) ? 2 : 4);
  let addresses: number[] = [];
  for (let end = start; addresses.length < -first; end = addresses[0]) {
    const stretch: number[] = [];
    const label = map.placeBefore(end - 2)?.address ?? Infinity;
    for (
      let address = label < end && label > end - LONGEST_FUNCTION ? label : end - 256;
      address < end;
      address = after(address)
    )
      stretch.push(address);
    addresses = [...stretch, ...addresses];
  }
  const from = addresses.length + first;
  for (let address = start; addresses.length < from + count; address = after(address)) addresses.push(address);
  return addresses.slice(from, from + count);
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
  const start = parseAddress(memoryReference) + offset;
  const addresses = debuggee.machine.hart.isa.isStandard
    ? addressesAround(start - (start & 1), instructionOffset, instructionCount, debuggee)
    : Array.from({ length: instructionCount }, (_, index) => 4 * (Math.floor(start / 4) + instructionOffset + index));
  return addresses.map((address) => row(debuggee, address, client));
}
