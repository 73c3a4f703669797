import { groupBy } from '../../base/support/group-by';
import { Attribute, type CompilationUnit, compilationUnits, Tag } from './dwarf-entries';
import { type LineRow, readSequences, type Sequence } from './dwarf-lines';
import { type ElfFile, type ElfSymbol, holds } from './elf-file';

// A linker that discards a function leaves its line table behind, as if the function stood at address 0 or at the very
// end. Kernels do start at 0, so of the tables there the right one has to be picked out.

interface DeclaredFunction {
  readonly name: string;
  readonly file: number;
  readonly line: number;
}

function functionsAtZero(unit: CompilationUnit | undefined): DeclaredFunction[] {
  return [...(unit?.entries() ?? [])]
    .filter((entry) => entry.tag === Tag.Function && entry.value(Attribute.LowPc) === 0)
    .map((entry) => ({
      name: String(entry.value(Attribute.LinkageName) ?? entry.name),
      file: Number(entry.value(Attribute.DeclaredFile)),
      line: Number(entry.value(Attribute.DeclaredLine)),
    }))
    .sort((a, b) => a.line - b.line);
}

/** Leaves out each that begins in a function which the symbols do not put at address 0. */
function withoutDiscardedFunctions(sequences: readonly Sequence[], symbols: readonly ElfSymbol[]): Sequence[] {
  // The optimiser's copies are called `name.part.0` and the like.
  const names = new Set(symbols.filter(({ address }) => address === 0).map(({ name }) => name.split('.')[0]));
  return [...groupBy(sequences, ({ unit }) => unit)].flatMap(([unit, ofUnit]) => {
    const functions = symbols.length > 0 ? functionsAtZero(unit) : [];
    return ofUnit.filter(({ rows: [first], files }) => {
      const owner = functions.findLast(({ file, line }) => files[file] === first.file && line <= first.line);
      return !owner || names.has(owner.name);
    });
  });
}

function sequenceAtZero(
  candidates: readonly Sequence[],
  others: readonly Sequence[],
  elf: ElfFile,
): Sequence | undefined {
  const room = others.reduce((least, { start }) => Math.min(least, start), Infinity);
  const fitting = withoutDiscardedFunctions(candidates, elf.symbols).filter(({ end }) => end <= room);
  // Assembly has no functions to go by, but the real code ends where something else begins.
  const edges = new Set([
    room,
    ...elf.symbols.map(({ address }) => address),
    ...elf.code.map(({ address, bytes }) => address + bytes.length),
  ]);
  return fitting.find(({ end }) => edges.has(end)) ?? fitting.at(0);
}

export interface LinkedLines {
  /** For the code that was linked, by address. Where one stretch ends and another begins, the beginning comes last. */
  readonly rows: readonly LineRow[];
  readonly units: readonly CompilationUnit[];
  /** As each unit with code numbers them. */
  readonly files: ReadonlyMap<CompilationUnit, readonly string[]>;
}

export function readLines(elf: ElfFile): LinkedLines {
  const units = compilationUnits(elf.sections);
  const all = readSequences(elf.sections, units);
  const sequences = all.filter(({ start }) => elf.code.some((chunk) => holds(chunk, start)));
  const others = sequences.filter(({ start }) => start !== 0);
  const first = sequenceAtZero(
    sequences.filter(({ start }) => start === 0),
    others,
    elf,
  );
  const rows = [...(first ? [first] : []), ...others]
    .flatMap(({ rows }) => rows)
    .sort((a, b) => a.address - b.address || Number(a.file !== undefined) - Number(b.file !== undefined));
  return { rows, units, files: new Map(all.flatMap(({ unit, files }) => (unit ? [[unit, files] as const] : []))) };
}
