import { hexWord } from '../../../base/isa/numbers';
import { type DataObject, objectsAt, symbolsOf } from '../../../toolchain/project/data-names';
import type { SourceMap } from '../../../toolchain/project/source-map';

const LEAST_BYTES = 64;
/** Beyond this, the room below a label is free memory, and nobody's stack. */
const MOST_UNDECLARED_BYTES = 2 ** 20;

const isNamedStack = (name: string): boolean => /stack|stk/i.test(name);

/** The array of plain numbers that holds an address, be it a variable, a row or a member. */
function arrayAt(address: number, map: SourceMap): DataObject | undefined {
  const array = objectsAt(address, map).findLast(
    ({ type }) => !type || (type.kind === 'array' && type.element.kind !== 'struct'),
  );
  return array && array.bytes >= LEAST_BYTES ? array : undefined;
}

/** Assembly and link scripts give a stack only labels. It then reaches down to the label for its bottom, or to the next variable. */
function roomBelow(top: number, map: SourceMap): DataObject | undefined {
  const symbols = symbolsOf(map);
  const floor = symbols.reduce((highest, { name, address, size, isCode }) => {
    const counts = size > 0 || isCode || (isNamedStack(name) && address + LEAST_BYTES <= top);
    return counts && address < top ? Math.max(highest, address + size) : highest;
  }, 0);
  const label = symbols.find(({ address, size }) => address === floor && size === 0)?.name;
  const name = label !== undefined && isNamedStack(label) ? label : `the memory from ${hexWord(floor)}`;
  return top - floor >= LEAST_BYTES && top - floor <= MOST_UNDECLARED_BYTES
    ? { name, address: floor, bytes: top - floor }
    : undefined;
}

/** What a thread that starts with this `sp` has for its stack, if anything tells. */
export function stackBelow(sp: number, map: SourceMap): DataObject | undefined {
  const top = sp >>> 0;
  return objectsAt(top - 1, map).length > 0 ? arrayAt(top - 1, map) : roomBelow(top, map);
}

/** A first frame may have been taken off already. */
const LOW_END_BYTES = 160;

/** The stack at whose low end `sp` is. That is also the high end of whatever lies before it, which may be a stack too. */
export function stackAbove(sp: number, map: SourceMap): DataObject | undefined {
  const start = sp >>> 0;
  const label = symbolsOf(map).find(({ name, address, size }) => address === start && size === 0 && isNamedStack(name));
  const next = label && symbolsOf(map).find(({ address }) => address > start);
  const unsized =
    label && next && isNamedStack(next.name) && !/top|end/i.test(label.name)
      ? { ...label, bytes: next.address - start }
      : undefined;
  const above = arrayAt(start, map) ?? unsized;
  if (!above || start - above.address > Math.min(LOW_END_BYTES, above.bytes / 8)) return undefined;
  if (start > above.address) return isNamedStack(above.name) ? above : undefined;
  const below = stackBelow(start, map);
  const isBelowAStack =
    below &&
    (isNamedStack(below.name) ||
      !isNamedStack(above.name) ||
      symbolsOf(map).some(({ name, address }) => address === start && isNamedStack(name) && /top|end/i.test(name)));
  return isBelowAStack ? undefined : above;
}
