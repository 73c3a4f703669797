import { type AddressRange, isWithin } from '../../base/board/address-range';
import { groupBy } from '../../base/support/group-by';
import { lastAtMost } from '../../base/support/search';
import { printable } from '../../base/support/wording';
import type { DataItem, Program } from '../../toolchain/assembler/program';
import { marksAnEnd } from '../../toolchain/project/called-label';

/** The data from one label up to the next. */
export interface DataVariable extends AddressRange {
  readonly name: string;
  /** Without padding. There are none for `.comm`. */
  readonly items: readonly DataItem[];
}

const known = new WeakMap<Program, readonly DataVariable[]>();

function findVariables({ symbols, dataRanges, dataItems }: Program): DataVariable[] {
  // An ELF file does not say what its labels hold.
  if (!dataItems) return [];
  const labels = symbols.labels.filter(({ isData }) => isData).sort((a, b) => a.address - b.address);
  const groups = [...groupBy(labels, ({ address }) => address)];
  const itemsByGroup = groupBy(dataItems, ({ address }) =>
    lastAtMost(groups.length, (index) => groups[index][0], address),
  );
  return groups.flatMap(([address, sharing], index) => {
    const range = dataRanges.find((one) => isWithin(address, [one]));
    const all = itemsByGroup.get(index) ?? [];
    const items = all.filter(({ directive }) => directive.kind !== 'align' && directive.kind !== 'origin');
    if (!range || (all.length > 0 && items.length === 0)) return [];
    const end = Math.min(range.address + range.bytes, groups.at(index + 1)?.[0] ?? Infinity);
    // The last one stands next to the data. Those before it tend to end what came earlier.
    const { name } = sharing.findLast((label) => !marksAnEnd(label.name)) ?? sharing[0];
    return { name: printable(name), address, bytes: end - address, items };
  });
}

/** In the order of their addresses. */
export function variablesOf(program: Program): readonly DataVariable[] {
  const variables = known.get(program) ?? findVariables(program);
  known.set(program, variables);
  return variables;
}

export function variableAt(address: number, program: Program): DataVariable | undefined {
  const variables = variablesOf(program);
  const index = lastAtMost(variables.length, (place) => variables[place].address, address >>> 0);
  return index >= 0 && isWithin(address, [variables[index]]) ? variables[index] : undefined;
}
