import { hex } from '../../base/isa/numbers';
import { outcomeOf, UserError } from '../../base/support/user-error';
import { characterLiteral } from '../../base/support/wording';
import type { CType } from '../../toolchain/c/types';
import type { Subject } from '../expressions/names';
import { membersOf } from './members';
import { Unavailable } from './storage';
import { addressOf, elementOf, pointee, scalarOf, type Value } from './value';

const LONGEST_TEXT = 200;
/** A struct or an array is summed up in about this many characters. */
const SUMMARY_LENGTH = 80;

export const isCharacter = (type: CType): boolean => type.kind === 'integer' && type.look === 'character';

function textFrom({ storage, bitOffset }: Value, most: number): string {
  const bytes: number[] = [];
  for (
    let byte;
    bytes.length < Math.min(most, LONGEST_TEXT) && (byte = storage.byteAt(bitOffset / 8 + bytes.length)) !== 0;
  )
    bytes.push(byte);
  return JSON.stringify(new TextDecoder().decode(Uint8Array.from(bytes))) + (bytes.length === LONGEST_TEXT ? '…' : '');
}

/** `tasks+128`, for an address in a function or a global variable. */
export function symbolFor(address: number, { map }: Subject): string | undefined {
  for (const { elf } of map.project.programs) {
    const symbol = elf?.symbols.find((one) => one.address <= address && address < one.address + one.size);
    if (symbol && address !== 0)
      return address === symbol.address ? symbol.name : `${symbol.name}+${address - symbol.address}`;
  }
  return address === 0 ? undefined : map.labelAt(address);
}

function ofPointer(value: Value, subject: Subject): string {
  const address = Number(scalarOf(value));
  const target = pointee(value, subject.machine);
  if (address !== 0 && isCharacter(target.type) && target.type.name.endsWith('char'))
    return `${hex(address)} ${guarded(() => textFrom(target, Infinity))}`;
  const symbol = symbolFor(address, subject);
  return symbol === undefined ? hex(address) : `${hex(address)} <${symbol}>`;
}

function summary(count: number, partAt: (index: number, room: number) => string, room: number): string {
  const parts: string[] = [];
  for (let left = room; parts.length < count && left > 0; left -= parts[parts.length - 1].length + 2)
    parts.push(partAt(parts.length, Math.min(left, room / 2) - 8));
  return `{${[...parts, ...(parts.length < count ? ['…'] : [])].join(', ')}}`;
}

/** The shortest decimal number that stands for this very float. */
function ofFloat(float: number): number {
  const rounded = [6, 7, 8, 9].map((digits) => Number(float.toPrecision(digits)));
  return rounded.find((number) => Math.fround(number) === float) ?? float;
}

function guarded(show: () => string): string {
  const text = outcomeOf(show);
  return text instanceof UserError ? `<${text.message}>` : text;
}

function unguarded(value: Value, subject: Subject, room: number): string {
  const { type } = value;
  switch (type.kind) {
    case 'integer': {
      const number = BigInt(scalarOf(value));
      if (type.look === 'boolean' && number <= 1n) return String(number === 1n);
      return (
        type.names?.get(number) ??
        (type.look === 'character' && value.bits === undefined
          ? `${number} ${characterLiteral(Number(number) & 0xff)}`
          : String(number))
      );
    }
    case 'float':
      return String(type.size === 4 ? ofFloat(Number(scalarOf(value))) : scalarOf(value));
    case 'pointer':
      return ofPointer(value, subject);
    case 'function':
      return `${hex(addressOf(value) ?? 0)} <${symbolFor(addressOf(value) ?? 0, subject) ?? 'no function'}>`;
    case 'void':
      throw new Unavailable(
        type.size === 0 ? 'incomplete type' : type.size === 1 ? 'void' : `a ${type.name} cannot be shown`,
      );
    case 'struct': {
      const members = membersOf(value, subject).filter(({ declaration }) => !declaration);
      return summary(
        members.length,
        (index, left) => `${members[index].name} = ${formatValue(members[index].value, subject, left)}`,
        room,
      );
    }
    case 'array': {
      const { element, length } = type;
      if (isCharacter(element) && element.name.endsWith('char')) return textFrom(value, length ?? Infinity);
      if (length === undefined) return hex(Number(scalarOf(value)));
      return summary(length, (index, left) => formatValue(elementOf(value, element, index), subject, left), room);
    }
  }
}

/** One line, much as GDB would print it. */
export function formatValue(value: Value, subject: Subject, room = SUMMARY_LENGTH): string {
  return guarded(() => {
    // What is missing as a whole is said once, and not for each of its parts.
    if (!value.storage.isInPieces && (value.type.kind !== 'function' || addressOf(value) === undefined))
      value.storage.byteAt(Math.floor(value.bitOffset / 8));
    return unguarded(value, subject, room);
  });
}
