import type { Service } from '../../../base/board/plain/services';
import { count } from '../../../base/support/wording';
import type { PlainMachine } from '../../../emulator/machine/machines';
import type { Program } from '../../../toolchain/assembler/program';
import { type DataVariable, variableAt, variablesOf } from '../data-variables';
import { programNote } from '../program-notes';
import type { RuleContext } from './rule';

/** A string of blanks, or of any one character, only keeps room free. */
function isText({ items }: DataVariable, { data }: Program): boolean {
  const first = items.at(0);
  if (first?.directive.kind !== 'strings') return false;
  const chunk = data.find(({ address, bytes }) => (first.address - address) >>> 0 < bytes.length);
  const start = first.address - (chunk?.address ?? 0);
  return new Set(chunk?.bytes.slice(start, start + first.bytes).filter((byte) => byte !== 0 && byte !== 10)).size > 1;
}

/** The address and the size that a service is given for input from the keyboard. */
function bufferOf({ name }: Service, { hart, board }: PlainMachine): Int32Array | undefined {
  const first = board.spec.dialect.firstArgument;
  if (name === 'read string') return hart.registers.subarray(first, first + 2);
  return name === 'read' && hart.registers[first] === 0 ? hart.registers.subarray(first + 1, first + 3) : undefined;
}

/** Call at an `ecall`. A buffer that is too small does harm only with a long input, so this does not wait for one. */
export function checkBuffer(service: Service, { machine, map, report }: RuleContext<PlainMachine>): void {
  const buffer = bufferOf(service, machine);
  if (!buffer) return;
  const [address, size] = [buffer[0] >>> 0, buffer[1]];
  const [program] = map.project.programs;
  const variable = variableAt(address, program);
  if (!variable) return;
  const room = variable.address + variable.bytes - address;
  if (size <= room) return;
  const next = variablesOf(program).find((other) => other.address > address && other.address < address + size);
  const facts = { service: service.name, name: variable.name, size: count(size, 'byte'), room: count(room, 'byte') };
  if (address === variable.address && isText(variable, program))
    report('small-buffer', variable.name, programNote('read-over-text', facts).text);
  else if (next)
    report('small-buffer', variable.name, programNote('read-over-next', { ...facts, next: next.name }).text);
}
