import { groupBy } from '../../base/support/group-by';
import { Attribute, type CompilationUnit, type Entry, Tag } from '../elf/dwarf-entries';
import { isClass, isCode, isCpp, keyOf, ownersOf, prefixOf, qualifiedName } from './qualified-names';
import { KEYWORDS } from './read-types';

/** A name that no function owns. An enumerator has its `enumeration`. */
export interface Global {
  readonly entry: Entry;
  readonly enumeration?: Entry;
  /** The program has no value or code for it. It still hides other things of its name. */
  readonly isMissing?: boolean;
}

const isDeclaration = (entry: Entry): boolean => entry.attributes.has(Attribute.Declaration);

const isInFunction = (entry: Entry): boolean => ownersOf(entry).some(isCode);

export const isType = (entry: Entry): boolean =>
  (entry.tag === Tag.Typedef || KEYWORDS[entry.tag] !== undefined) && !isDeclaration(entry);

/** `struct task`, and in C++ also `task`. */
export function spellingsOf(type: Entry): string[] {
  const [name, keyword] = [qualifiedName(type), KEYWORDS[type.tag]];
  if (name === undefined) return [];
  return [...(keyword ? [`${keyword} ${name}`] : []), ...(!keyword || isCpp(type.unit) ? [name] : [])].map(keyOf);
}

/** A declaration in C says nothing new: it stands for a definition in another file, or for a label. */
function canHide(entry: Entry): boolean {
  if (entry.tag !== Tag.Variable && entry.tag !== Tag.Function) return false;
  if (!entry.parent || isCode(entry.parent) || entry.name === undefined) return false;
  return qualifiedName(entry) !== entry.name || (entry.tag === Tag.Variable && !isDeclaration(entry));
}

/** Finds variables, functions, enumerators and types by their full names. */
export class GlobalNames {
  private readonly globals: ReadonlyMap<string, Global[]>;
  private readonly types: ReadonlyMap<string, { entry: Entry }[]>;
  /** Each `using` and each other name for a namespace, by the prefix of the namespace that it stands in. */
  private readonly usings: ReadonlyMap<string, Entry[]>;

  /** `present` are the variables and functions that the program has. */
  constructor(entries: readonly Entry[], present: readonly Entry[]) {
    const enumerators = entries
      .filter((entry) => entry.tag === Tag.Enumeration && (!isInFunction(entry) || ownersOf(entry).some(isClass)))
      .flatMap((enumeration) => enumeration.children.map((entry) => ({ entry, enumeration })));
    const declarations = new Set(present.map(({ declaration }) => declaration));
    const missing = entries
      .filter((entry) => canHide(entry) && !declarations.has(entry.declaration))
      .map((entry) => ({ entry, isMissing: !isDeclaration(entry) || !entry.attributes.has(Attribute.ConstantValue) }));
    this.globals = groupBy<Global, string>(
      [...[...new Set(present)].map((entry) => ({ entry })), ...enumerators, ...missing],
      ({ entry }) => keyOf(qualifiedName(entry) ?? ''),
    );
    const types = entries.filter(isType).flatMap((entry) => spellingsOf(entry).map((key) => ({ key, entry })));
    this.types = groupBy(
      [...types.filter(({ entry }) => !isInFunction(entry)), ...types.filter(({ entry }) => isInFunction(entry))],
      ({ key }) => key,
    );
    this.usings = groupBy(
      entries.filter((entry) => (entry.tag === Tag.Using || entry.tag === Tag.UsingNamespace) && !isInFunction(entry)),
      (entry) => prefixOf(ownersOf(entry)),
    );
  }

  get all(): string[] {
    return [...this.globals].filter(([name, [first]]) => name && !first.isMissing).map(([name]) => name);
  }

  /** What is private to `unit` comes first, and what is private to another file comes last. */
  find(name: string, unit?: CompilationUnit): Global | undefined {
    const rankOf = ({ entry, enumeration, isMissing }: Global): number => {
      const isShared = entry.holderOf(Attribute.External) !== undefined;
      if (entry.unit === unit && !(isMissing && isShared)) return 0;
      if (isMissing) return isShared ? 2 : 5;
      return isShared ? 1 : enumeration ? 4 : 3;
    };
    return this.globals.get(keyOf(name))?.reduce((best, other) => (rankOf(other) < rankOf(best) ? other : best));
  }

  /** Whether several functions of C++ have this name. */
  isOverloaded(name: string): boolean {
    const functions = this.globals
      .get(keyOf(name))
      ?.filter(({ entry, isMissing }) => entry.tag === Tag.Function && isCpp(entry.unit) && !isMissing);
    const typesOf = ({ entry }: Global): string =>
      entry.declaration.value(Attribute.LinkageName)?.toString() ?? String(entry.number(Attribute.DeclaredLine));
    return new Set(functions?.map(typesOf)).size > 1;
  }

  type(spelling: string, unit?: CompilationUnit): Entry | undefined {
    const all = this.types.get(keyOf(spelling));
    return (all?.find(({ entry }) => entry.unit === unit) ?? all?.[0])?.entry;
  }

  usingsIn(prefix: string, unit: CompilationUnit): Entry[] {
    return this.usings.get(prefix)?.filter((entry) => entry.unit === unit) ?? [];
  }
}
