import { quoted } from '../../base/support/wording';
import { replaceWith } from '../../base/text/problems';
import type { DirectiveSpec } from './directives';
import { evaluate, knownNumber, type Scope } from './evaluate';
import { parseString } from './literals';
import type { SymbolTable } from './symbols';
import type { Item } from './unit';

export const MAX_DATA_MIB = 64;
const MAX_ALIGNMENT_POWER = 16;

function stringBytes({ syntax, unit }: Item, { size, syntax: usage }: DirectiveSpec): number[] {
  return syntax.rest.flatMap((token) => {
    if (token.text === ',') return [];
    const bytes = token.kind === 'string' ? parseString(token.text) : undefined;
    const complaint =
      token.kind === 'string'
        ? 'This string has an unknown escape, or no closing quote.'
        : `Write '${usage}', in straight double quotes.`;
    if (!bytes) unit.problems.add('invalid-directive', token, complaint);
    return [...(bytes ?? []), ...new Array<number>(size).fill(0)];
  });
}

/** What an `.align` asks for, in bytes. */
export function alignmentOf(item: Item, { name }: DirectiveSpec, symbols: SymbolTable, order: number): number {
  if (name !== '.balign') return 2 ** (knownNumber(item, 0, symbols, order, MAX_ALIGNMENT_POWER) ?? 0);
  const bytes = knownNumber(item, 0, symbols, order, 2 ** MAX_ALIGNMENT_POWER) || 1;
  if ((bytes & (bytes - 1)) === 0) return bytes;
  item.unit.problems.add('invalid-directive', item.syntax.operands[0].expression, 'An alignment is a power of two.');
  return 1;
}

/** The bytes that a data directive takes up. */
export function sizeOf(item: Item, spec: DirectiveSpec, symbols: SymbolTable, order: number): number {
  if (spec.kind === 'space') return knownNumber(item, 0, symbols, order, MAX_DATA_MIB * 2 ** 20) ?? 0;
  return spec.kind === 'strings' ? stringBytes(item, spec).length : spec.size * item.syntax.operands.length;
}

/** Gives nothing where all bytes are 0, which memory is anyway. */
export function bytesOf(item: Item, spec: DirectiveSpec, size: number, scope: Scope): Uint8Array | undefined {
  if (spec.kind === 'strings') return Uint8Array.from(stringBytes(item, spec));
  const width = spec.size || 1;
  const values = item.syntax.operands.map(({ expression }, index) => {
    const value = evaluate(expression, { ...scope, address: scope.address + index * spec.size }) ?? 0n;
    const kept = BigInt.asUintN(8 * width, value);
    if (
      (spec.kind === 'numbers' || (spec.kind === 'space' && index > 0)) &&
      kept !== value &&
      BigInt.asIntN(8 * width, value) !== value
    ) {
      const message = `${quoted(scope.problems.source.slice(expression))} does not fit in ${8 * width} bits and becomes ${kept}.`;
      scope.problems.add(
        'immediate-truncated',
        expression,
        message,
        replaceWith(expression, String(kept), `Write it as ${kept}`),
      );
    }
    return Number(kept);
  });
  if (spec.kind === 'numbers')
    return Uint8Array.from({ length: size }, (_, index) => values[Math.floor(index / width)] >>> (8 * (index % width)));
  return spec.kind === 'space' && values[1] ? new Uint8Array(size).fill(values[1]) : undefined;
}
