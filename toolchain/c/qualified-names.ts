import { Attribute, type CompilationUnit, type Entry, Tag } from '../elf/dwarf-entries';

/** The codes of the editions of C++. */
const CPP = [0x04, 0x19, 0x1a, 0x21, 0x2a, 0x2b];

export const isCpp = (unit: CompilationUnit): boolean => CPP.includes(unit.root?.number(Attribute.Language) ?? 0);

export const isClass = ({ tag }: Entry): boolean => tag === Tag.Struct || tag === Tag.Class || tag === Tag.Union;

export const isCode = ({ tag }: Entry): boolean => tag === Tag.Function || tag === Tag.Block || tag === Tag.Inlined;

/** Damaged entries can be declared inside themselves. */
const MAX_OWNERS = 32;

/** What an entry is declared in, from the innermost outwards. A method is often defined outside of its class. */
export function ownersOf(entry: Entry): Entry[] {
  const owners: Entry[] = [];
  for (
    let owner = entry.declaration.parent;
    owner?.parent && owners.length < MAX_OWNERS;
    owner = owner.declaration.parent
  )
    owners.push(owner);
  return owners;
}

/** The names in a plain enum, an inline namespace, or anything without a name count as names of what is around that. */
function qualifies(owner: Entry): boolean {
  if (owner.name === undefined) return false;
  if (owner.tag === Tag.Enumeration) return owner.attributes.has(Attribute.EnumClass);
  return isClass(owner) || (owner.tag === Tag.Namespace && !owner.attributes.has(Attribute.ExportsNames));
}

/** `os::Task::` for what is declared in these owners. A function has no name to put there. */
export function prefixOf(owners: readonly Entry[]): string {
  let prefix = '';
  for (const owner of owners) {
    if (isCode(owner) || !isCpp(owner.unit)) break;
    if (qualifies(owner)) prefix = `${owner.name}::${prefix}`;
  }
  return prefix;
}

/** `os::Task::count` in C++, and just the name in C. */
export function qualifiedName(entry: Entry): string | undefined {
  const { name } = entry;
  return name === undefined || !isCpp(entry.unit) ? name : prefixOf(ownersOf(entry)) + name;
}

/** Compilers and people differ in where they put spaces, and GCC writes `Box<short int>` for `Box<short>`. */
export function keyOf(name: string): string {
  if (!name.includes('<')) return name;
  return name
    .replace(/\b((?:long )?long|short) unsigned int\b/g, 'unsigned $1')
    .replace(/\b(long|short) int\b/g, '$1')
    .replace(/ ?([^\p{L}\p{N}_ ]) ?/gu, '$1');
}

/** `os::Task::count` is `os::Task` and `count`. The qualifier of a plain name is empty. */
export function splitQualified(name: string): [qualifier: string, last: string] {
  const [, qualifier = '', last = name] = /^(.*)::([^:<>]+)$/.exec(name) ?? [];
  return [qualifier, last];
}
