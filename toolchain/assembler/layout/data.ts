import { quoted } from '../../../base/support/wording';
import { replaceWith } from '../../../base/text/problems';
import { dependsOnLayout } from '../symbols/constants';
import type { DirectiveSpec } from '../syntax/directives';
import { evaluate, knownNumber, type Scope } from '../symbols/evaluate';
import { parseString } from '../syntax/literals';
import type { Expression } from '../syntax/tree';
import type { Item } from '../unit';

export const MAX_DATA_MIB = 64;
export const MAX_DATA_BYTES = MAX_DATA_MIB * 2 ** 20;
const MAX_ALIGNMENT_POWER = 16;

/** The operands by their place between commas: `.p2align 4,,7` leaves one out. */
export function argumentsOf({ syntax: { operands, rest } }: Item): (Expression | undefined)[] {
  const given = operands.map(({ expression }) => expression);
  const hasGap = rest.some(({ text }, index) => text === ',' && rest.at(index + 1)?.text === ',');
  return hasGap ? [given[0], undefined, ...given.slice(1)] : given;
}

function stringBytes({ syntax, unit }: Item, { size, syntax: usage }: DirectiveSpec): number[] {
  return syntax.rest.flatMap((token, index) => {
    if (token.text === ',') return [];
    const warn = (offset: number): void => {
      const span = { start: token.start + offset, end: token.start + offset + 1 };
      const message = "This backslash starts no escape, and is left out. For a backslash, write '\\\\'.";
      unit.problems.add('unknown-escape', span, message, replaceWith(span, '\\\\'));
    };
    const bytes = token.kind === 'string' ? parseString(token.text, warn) : undefined;
    const complaint =
      token.kind === 'string' ? 'This string has no closing quote.' : `Write '${usage}', in straight double quotes.`;
    if (!bytes) unit.problems.add('invalid-directive', token, complaint);
    // GNU as joins strings that no comma parts, and RARS ends each.
    const isJoined = unit.dialect.joinsStrings && syntax.rest.at(index + 1)?.kind === 'string';
    return [...(bytes ?? []), ...new Array<number>(isJoined ? 0 : size).fill(0)];
  });
}

function lebBytes(item: Item, { name }: DirectiveSpec, scope: Scope): number[] {
  return item.syntax.operands.flatMap(({ expression }) => {
    let value = evaluate(expression, scope);
    if (value === undefined && scope.isEarly)
      scope.problems.add('invalid-directive', expression, `${name} needs a number that is known by this line.`);
    if (value === undefined) return [];
    const isSigned = name === '.sleb128';
    const bytes: number[] = [];
    if (!isSigned) value = BigInt.asUintN(64, value);
    for (; isSigned ? value < -64n || value > 63n : value > 127n; value >>= 7n) bytes.push(Number(value & 127n) | 128);
    return [...bytes, Number(value & 127n)];
  });
}

/** A number of bytes to align to. */
export function alignmentInBytes(expression: Expression | undefined, item: Item, scope: Scope): number {
  const bytes = knownNumber(expression, item, scope, 2 ** MAX_ALIGNMENT_POWER) || 1;
  if ((bytes & (bytes - 1)) === 0) return bytes;
  scope.problems.add('invalid-directive', expression ?? item.syntax, 'An alignment is a power of two.');
  return 1;
}

/** What an `.align` asks for, in bytes, and how many it may skip for that. */
export function alignmentOf(item: Item, { name }: DirectiveSpec, scope: Scope): { bytes: number; mostSkipped: number } {
  const [wanted, , most] = argumentsOf(item);
  return {
    bytes:
      name === '.balign'
        ? alignmentInBytes(wanted, item, scope)
        : 2 ** (knownNumber(wanted, item, scope, MAX_ALIGNMENT_POWER) ?? 0),
    mostSkipped: (most && knownNumber(most, item, scope, MAX_DATA_BYTES)) || Infinity,
  };
}

/** The bytes that an `.org` skips. A number counts from the start of the section, as in GNU as. */
export function gapTo(item: Item, sectionStart: number, scope: Scope): number {
  const [target] = argumentsOf(item);
  const value = target && evaluate(target, scope);
  const refuse = (reason: string): number => {
    scope.problems.add('invalid-directive', target ?? item.syntax, reason);
    return 0;
  };
  if (!target || value === undefined) return refuse('.org needs an offset that is known by this line.');
  const gap = Number(value) + (dependsOnLayout(target, scope.symbols, scope.order) ? 0 : sectionStart) - scope.address;
  if (gap < 0) return refuse(`.org cannot go back: the section has ${scope.address - sectionStart} bytes already.`);
  return gap > MAX_DATA_BYTES
    ? refuse(`.org counts from the start of the section, and can skip at most ${MAX_DATA_MIB} MiB.`)
    : gap;
}

const timesOf = (times: Expression | undefined, item: Item, scope: Scope): number =>
  times ? (knownNumber(times, item, scope, MAX_DATA_BYTES) ?? 0) : 1;

/** The bytes that a data directive takes up. */
export function sizeOf(item: Item, spec: DirectiveSpec, scope: Scope): number {
  if (spec.kind === 'strings') return stringBytes(item, spec).length;
  if (spec.kind === 'leb') return lebBytes(item, spec, scope).length;
  if (spec.kind === 'numbers')
    return spec.size * item.syntax.operands.reduce((sum, { times }) => sum + timesOf(times, item, scope), 0);
  const [count, width] = argumentsOf(item);
  const size = spec.kind === 'space' ? spec.size : width ? (knownNumber(width, item, scope, 8) ?? 0) : 1;
  return size * (knownNumber(count, item, scope, MAX_DATA_BYTES) ?? 0);
}

/** A value cut to `width` bytes, with a warning if that changes it. */
function valueIn(width: number, expression: Expression, scope: Scope): bigint {
  const value = evaluate(expression, scope) ?? 0n;
  const kept = BigInt.asUintN(8 * width, value);
  if (kept !== value && BigInt.asIntN(8 * width, value) !== value) {
    const message = `${quoted(scope.problems.source.slice(expression))} does not fit in ${8 * width} bits and becomes ${kept}.`;
    const fix = replaceWith(expression, String(kept), `Write it as ${kept}`);
    scope.problems.add('immediate-truncated', expression, message, fix);
  }
  return kept;
}

function putCopies(bytes: Uint8Array, value: bigint, width: number): void {
  for (let index = 0; index < width && index < bytes.length; index++)
    bytes[index] = Number((value >> BigInt(8 * index)) & 0xffn);
  for (let done = width; done > 0 && done < bytes.length; done *= 2) bytes.copyWithin(done, 0, done);
}

function numberBytes(item: Item, width: number, size: number, scope: Scope): Uint8Array {
  const bytes = new Uint8Array(size);
  let offset = 0;
  for (const { expression, times } of item.syntax.operands) {
    const here = { ...scope, address: scope.address + offset };
    const length = width * Math.max(0, Number(times ? (evaluate(times, here) ?? 0n) : 1n));
    putCopies(bytes.subarray(offset, offset + length), valueIn(width, expression, here), width);
    offset += length;
  }
  return bytes;
}

/** Gives nothing where all bytes are 0, which memory is anyway. */
export function bytesOf(item: Item, spec: DirectiveSpec, size: number, scope: Scope): Uint8Array | undefined {
  if (spec.kind === 'strings') return Uint8Array.from(stringBytes(item, spec));
  if (spec.kind === 'leb') return Uint8Array.from(lebBytes(item, spec, scope).slice(0, size));
  if (spec.kind === 'numbers') return numberBytes(item, spec.size, size, scope);
  const given = argumentsOf(item);
  const fill = given.at(spec.kind === 'fill' ? 2 : 1);
  const [, second] = given.map((expression) =>
    expression && expression !== fill ? evaluate(expression, scope) : undefined,
  );
  const width = spec.kind === 'fill' ? Number(second ?? 1n) : spec.size || 1;
  // `.fill` takes a value of 32 bits, however wide its elements are.
  const value = fill && size > 0 ? valueIn(Math.min(width, 4), fill, scope) : 0n;
  if (value === 0n) return undefined;
  const bytes = new Uint8Array(size);
  putCopies(bytes, value, width);
  return bytes;
}
