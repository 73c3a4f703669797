import type { DebugProtocol } from '@vscode/debugprotocol';
import { hexWord } from '../../base/isa/numbers';
import { fromBase64, toBase64 } from '../../base/support/bytes';
import { UserError } from '../../base/support/user-error';
import { quoted } from '../../base/support/wording';
import { refuseEditOfCode } from '../../emulator/machine/code-edit';
import { parseNumber } from '../../toolchain/assembler/syntax/literals';
import type { Debuggee } from '../run/debuggee';

const ADDRESS_SPACE = 2 ** 32;

/** A client asks again for whatever is left. */
const MAX_READ_BYTES = 1 << 20;

/** Negative addresses are the padding that the Disassembly view gets below address 0. */
export function parseAddress(reference: string): number {
  const magnitude = parseNumber(String(reference).replace(/^-/, ''));
  if (magnitude === undefined) throw new UserError(`${quoted(String(reference))} is not an address.`);
  return Number(reference.startsWith('-') ? -magnitude : magnitude);
}

/** Data memory and device registers. Reading consumes no key. */
export function readMemory(
  { machine }: Debuggee,
  { memoryReference, offset = 0, count }: DebugProtocol.ReadMemoryArguments,
): DebugProtocol.ReadMemoryResponse['body'] {
  const address = parseAddress(memoryReference) + offset;
  const wanted = Math.min(Math.max(0, count || 0), MAX_READ_BYTES);
  const length = address < 0 ? 0 : Math.max(0, Math.min(wanted, ADDRESS_SPACE - address));
  const bytes = Uint8Array.from({ length }, (_, index) => machine.peek(address + index, 1));
  const unreadableBytes = address < 0 ? Math.min(wanted, -address) : wanted - length;
  return { address: length > 0 ? hexWord(address) : String(address), data: toBase64(bytes), unreadableBytes };
}

export function writeMemory(
  debuggee: Debuggee,
  { memoryReference, offset = 0, allowPartial, data }: DebugProtocol.WriteMemoryArguments,
): DebugProtocol.WriteMemoryResponse['body'] {
  const { bus, hart } = debuggee.machine;
  const address = parseAddress(memoryReference) + offset;
  const bytes = fromBase64(data);
  const writable = bytes.subarray(0, address < 0 ? 0 : Math.max(0, ADDRESS_SPACE - address));
  if (writable.length < bytes.length && !allowPartial) throw new UserError('That is outside the 4 GiB of memory.');
  refuseEditOfCode(debuggee.machine, address, writable);
  if (writable.length > 0) debuggee.edit(() => bus.pokeBytes(address, writable, hart.cycle));
  return { offset, bytesWritten: writable.length };
}
