import { lastAtMost } from '../../base/support/search';
import type { SourceLine } from '../c/c-program';
import type { CType } from '../c/types';
import type { ElfSymbol } from '../elf/elf-file';
import type { SourceMap } from './source-map';

/** A variable, or a row or member of one, as a C program would write it. */
export interface DataObject {
  readonly name: string;
  readonly address: number;
  readonly bytes: number;
  /** Absent where only a symbol tells of it. */
  readonly type?: CType;
  readonly declaration?: SourceLine;
}

const sorted = new WeakMap<SourceMap, readonly ElfSymbol[]>();

/** In the order of their addresses. Those with no size are only labels. */
export function symbolsOf(map: SourceMap): readonly ElfSymbol[] {
  const [{ elf, symbols }] = map.project.programs;
  const own = (): ElfSymbol[] =>
    symbols.labels.map(({ name, address, isData }) => ({ name, address, size: 0, isCode: !isData }));
  const found = sorted.get(map) ?? (elf?.symbols ?? own()).toSorted((a, b) => a.address - b.address || a.size - b.size);
  sorted.set(map, found);
  return found;
}

function partOf(outer: DataObject, address: number): DataObject | undefined {
  const { name, type } = outer;
  const offset = address - outer.address;
  if (type?.kind === 'array' && type.element.size > 0) {
    const { element } = type;
    const index = Math.floor(offset / element.size);
    return {
      ...outer,
      name: `${name}[${index}]`,
      address: outer.address + index * element.size,
      bytes: element.size,
      type: element,
    };
  }
  const members = type?.kind === 'struct' ? type.members() : [];
  // The members of a union lie on top of each other.
  const [member] = members
    .filter((one) => offset >= one.bitOffset >> 3 && offset < (one.bitOffset >> 3) + one.type.size)
    .sort((a, b) => b.type.size - a.type.size) as [(typeof members)[number]?];
  return (
    member && {
      ...outer,
      name: member.name === undefined ? name : `${name}.${member.name}`,
      address: outer.address + (member.bitOffset >> 3),
      bytes: member.type.size,
      type: member.type,
    }
  );
}

/** The variable that holds an address, and then each part of it that does, down to the smallest. */
export function objectsAt(signed: number, map: SourceMap): DataObject[] {
  const address = signed >>> 0;
  const symbols = symbolsOf(map);
  const last = lastAtMost(symbols.length, (index) => symbols[index].address, address);
  const symbol = symbols.slice(0, last + 1).findLast(({ size }) => size > 0);
  if (!symbol || symbol.isCode || address >= symbol.address + symbol.size) return [];
  const program = map.cProgramAt(map.project.programs[0].address);
  const entry = program?.variables.find(
    (one) => one.name === symbol.name && program.types.of(one).size === symbol.size,
  );
  const objects: DataObject[] = [
    {
      name: symbol.name.replace(/\.\d+$/, ''),
      address: symbol.address,
      bytes: symbol.size,
      type: entry && program?.types.of(entry),
      declaration: entry && program?.declarationOf(entry),
    },
  ];
  for (let part = partOf(objects[0], address); part; part = partOf(part, address)) objects.push(part);
  return objects;
}

/** `tasks[1].context.sp` */
export function dataNameAt(address: number, map: SourceMap): string | undefined {
  const object = objectsAt(address, map).at(-1);
  const offset = (address >>> 0) - (object?.address ?? 0);
  return object && (offset === 0 ? object.name : `${object.name}+${offset}`);
}
