import { lastAtMost } from '../../base/support/search';
import { Attribute, type CompilationUnit, type Entry, Tag } from '../elf/dwarf-entries';
import { CallFrames } from '../elf/dwarf-frames';
import type { LineRow } from '../elf/dwarf-lines';
import { covers, rangesOf, type Stretch } from '../elf/dwarf-lists';
import type { ElfFile } from '../elf/elf-file';
import type { LinkedLines } from '../elf/linked-lines';
import { type Global, GlobalNames } from './global-names';
import { isCpp, qualifiedName } from './qualified-names';
import { TypeReader } from './read-types';

/** A line of a source file, counted from 0. */
export interface SourceLine {
  readonly path: string;
  readonly line: number;
}

/** One call of a function, real or inlined, with the blocks in it that hold an address. */
export interface Activation {
  readonly entry: Entry;
  /** From the innermost to `entry`. */
  readonly scopes: readonly Entry[];
}

export type { Global };

const isVariable = ({ tag }: Entry): boolean => tag === Tag.Variable || tag === Tag.Parameter;

/** Compilers mark `this` and what a lambda has captured as their own, like the helpers that no source names. */
const isHelper = (entry: Entry): boolean =>
  entry.holderOf(Attribute.Artificial) !== undefined && (!isCpp(entry.unit) || /^(_|vtt$)|\./.test(entry.name ?? ''));

const hasValue = (entry: Entry): boolean =>
  [Attribute.Location, Attribute.ConstantValue].some((name) => entry.holderOf(name));

/** What the debug information of an ELF file says of its functions, variables and types. Addresses are unsigned. */
export class CProgram {
  readonly types = new TypeReader(
    (spelling) => this.typeNamed(spelling),
    (declaration) => this.globalNamed(qualifiedName(declaration) ?? '', declaration.unit)?.entry,
  );
  readonly names: GlobalNames;
  readonly frames: CallFrames;
  /** Of all files, those that are static too. */
  readonly variables: Entry[] = [];
  private readonly functions: (Stretch & { entry: Entry })[] = [];
  private readonly ranges = new Map<Entry, Stretch[]>();

  /** Throws a `UserError` if the information is damaged. */
  constructor(
    private readonly elf: ElfFile,
    private readonly lines: LinkedLines,
    private readonly pathOf: (recorded: string) => string,
  ) {
    const entries = lines.units.flatMap((unit) => [...unit.entries()]);
    for (const entry of entries.filter(({ tag }) => tag === Tag.Function))
      for (const range of this.rangesOf(entry))
        if (this.isLinked(entry, range.start)) this.functions.push({ ...range, entry });
    // Damage has to show now, and not while a stack is walked.
    for (const entry of entries) if (entry.tag === Tag.Block || entry.tag === Tag.Inlined) this.rangesOf(entry);
    this.functions.sort((a, b) => a.start - b.start);
    const outermost = (parent: Entry | undefined): Entry[] =>
      parent?.children.flatMap((child) => (child.tag === Tag.Namespace ? outermost(child) : child)) ?? [];
    this.variables = lines.units
      .flatMap(({ root }) => outermost(root))
      .filter((entry) => isVariable(entry) && entry.name !== undefined && hasValue(entry) && !this.isDiscarded(entry));
    this.names = new GlobalNames(entries, [...this.variables, ...this.functions.map(({ entry }) => entry)]);
    const endOfFirst = this.functions.find(({ start }) => start === 0)?.end;
    this.frames = new CallFrames(elf.sections, ({ start, end }) => start !== 0 || end === endOfFirst);
  }

  /** An assembler describes functions too, but gives them no frames. */
  get hasCode(): boolean {
    return this.functions.some(({ entry }) => entry.attributes.has(Attribute.FrameBase));
  }

  get globalNames(): string[] {
    return this.names.all;
  }

  /** The function at an address, and after it those that are inlined there, each in the one before. */
  activationsAt(address: number): Activation[] {
    const outermost = this.functionAt(address)?.entry;
    const activations: { entry: Entry; scopes: Entry[] }[] = [];
    for (let scope = outermost; scope; scope = this.innerScope(scope, address))
      if (scope.tag === Tag.Block) activations[activations.length - 1].scopes.unshift(scope);
      else activations.push({ entry: scope, scopes: [scope] });
    return outermost?.attributes.has(Attribute.FrameBase) ? activations : [];
  }

  /** The parameters and variables of a scope, with those of which the optimiser has left no trace. */
  variablesOf(scope: Entry): Entry[] {
    const own = scope.children
      .flatMap((child) => (child.tag === Tag.GnuParameterPack ? child.children : child))
      .filter(isVariable);
    const dropped =
      scope.origin?.children.filter((child) => isVariable(child) && !own.some(({ origin }) => origin === child)) ?? [];
    const unbounded = scope.children.filter(
      (child) => child.tag === Tag.Block && this.rangesOf(child).length === 0 && !child.origin,
    );
    return [...own, ...dropped, ...unbounded.flatMap((block) => this.variablesOf(block))].filter(
      (entry) => entry.name !== undefined && !entry.attributes.has(Attribute.Declaration) && !isHelper(entry),
    );
  }

  /** By its full name, such as `os::ticks`. Of several that are static, that of `unit` comes first. */
  globalNamed(name: string, unit?: CompilationUnit): Global | undefined {
    const global = this.names.find(name, unit);
    return global?.isMissing ? undefined : global;
  }

  typeNamed(spelling: string, unit?: CompilationUnit): Entry | undefined {
    return this.names.type(spelling, unit);
  }

  startOf(entry: Entry): number {
    return entry.number(Attribute.LowPc) ?? this.rangesOf(entry).at(0)?.start ?? 0;
  }

  /** Where the function at an address has made its frame and stored its parameters. Optimised code needs neither. */
  bodyOf(address: number): number | undefined {
    const found = this.functionAt(address);
    if (!found?.entry.attributes.has(Attribute.FrameBase)) return undefined;
    const { rows } = this.lines;
    const own: LineRow[] = [];
    for (
      let index = this.rowIndexAt(found.start - 1) + 1;
      index < rows.length && rows[index].address < found.end;
      index++
    )
      if (rows[index].file !== undefined) own.push(rows[index]);
    return (own.find(({ endsPrologue }) => endsPrologue) ?? own.at(1))?.address ?? found.start;
  }

  /** The line that an instruction comes from, even if the optimiser has moved it away from its statement. */
  lineAt(address: number): SourceLine | undefined {
    const row = this.lines.rows[this.rowIndexAt(address)] as LineRow | undefined;
    return row?.file === undefined ? undefined : { path: this.pathOf(row.file), line: row.line - 1 };
  }

  declarationOf(entry: Entry): SourceLine | undefined {
    return this.sourceLine(entry, Attribute.DeclaredFile, Attribute.DeclaredLine);
  }

  callOf(inlined: Entry): SourceLine | undefined {
    return this.sourceLine(inlined, Attribute.CallFile, Attribute.CallLine);
  }

  private sourceLine(entry: Entry, fileName: Attribute, lineName: Attribute): SourceLine | undefined {
    const [file, line] = [entry.number(fileName), entry.number(lineName)];
    const recorded = this.lines.files.get((entry.holderOf(fileName) ?? entry).unit)?.[file ?? -1];
    return recorded && line ? { path: this.pathOf(recorded), line: line - 1 } : undefined;
  }

  private rowIndexAt(address: number): number {
    const { rows } = this.lines;
    return lastAtMost(rows.length, (index) => rows[index].address, address);
  }

  private functionAt(address: number): (Stretch & { entry: Entry }) | undefined {
    const { functions } = this;
    const index = lastAtMost(functions.length, (at) => functions[at].start, address);
    return index >= 0 && covers(functions[index], address) ? functions[index] : undefined;
  }

  private innerScope(scope: Entry, address: number): Entry | undefined {
    for (const child of scope.children.filter(({ tag }) => tag === Tag.Block || tag === Tag.Inlined)) {
      const ranges = this.rangesOf(child);
      const found =
        ranges.length === 0 ? this.innerScope(child, address) : ranges.some((range) => covers(range, address)) && child;
      if (found) return found;
    }
    return undefined;
  }

  private rangesOf(entry: Entry): Stretch[] {
    const ranges = this.ranges.get(entry) ?? rangesOf(entry);
    this.ranges.set(entry, ranges);
    return ranges;
  }

  /** A linker leaves what it discards at address 0, where a kernel's first function may be. */
  private isLinked(entry: Entry, start: number): boolean {
    const name = entry.value(Attribute.LinkageName) ?? entry.name;
    return start !== 0 || this.elf.symbols.some((symbol) => symbol.address === 0 && symbol.name.split('.')[0] === name);
  }

  private isDiscarded(variable: Entry): boolean {
    const location = variable.value(Attribute.Location);
    const isAtZero =
      location instanceof Uint8Array && location.length === 5 && location.subarray(1).every((byte) => byte === 0);
    return isAtZero && !this.isLinked(variable, 0);
  }
}
