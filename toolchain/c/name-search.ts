import { Attribute, type Entry, Tag } from '../elf/dwarf-entries';
import type { GlobalNames } from './global-names';
import { isClass, isCode, isCpp, ownersOf, prefixOf, qualifiedName } from './qualified-names';

/** One of the places in which a name is looked for. */
export interface Level {
  /** A block, a function or a class. It is absent for a namespace. */
  readonly owner?: Entry;
  /** The full names that the name can stand for here. */
  readonly candidates: readonly string[];
}

const importedBy = (using: Entry): string | undefined => {
  const target = using.reference(Attribute.Import);
  return target && qualifiedName(target);
};

/** What `using os::ticks` or `namespace k = os` makes of a name that begins with `ticks` or `k`. */
function renamed(name: string, usings: readonly Entry[]): string[] {
  const [first] = name.split('::');
  return usings.flatMap((using) => {
    const isNamed = using.tag === Tag.Using && (using.name ?? using.reference(Attribute.Import)?.name) === first;
    const full = isNamed ? importedBy(using) : undefined;
    return full === undefined ? [] : [full + name.slice(first.length)];
  });
}

/** The entries in a scope. Those that need no code are only in the function that it is an instance of. */
export const contentsOf = (scope: Entry): Entry[] => [...scope.children, ...(scope.origin?.children ?? [])];

/** Where a name is looked for, in order. `scopes` go from the innermost block to the function. */
export function levelsFor(name: string, scopes: readonly Entry[], names: GlobalNames): Level[] {
  const inner = scopes.at(-1);
  if (!inner || !isCpp(inner.unit))
    return [...scopes.map((owner) => ({ owner, candidates: [] })), { candidates: [name] }];
  const owners = ownersOf(inner);
  /** The namespaces of each `using namespace` so far. Their names count as if they stood where the two ways meet. */
  const opened = new Set<string>();
  const open = (usings: readonly Entry[]): void => {
    for (const using of usings) {
      const target = using.tag === Tag.UsingNamespace ? using.reference(Attribute.Import) : undefined;
      const prefix = target && prefixOf([target, ...ownersOf(target)]);
      if (!prefix || opened.has(prefix)) continue;
      opened.add(prefix);
      open(names.usingsIn(prefix, inner.unit));
    }
  };
  const inNamespace = (prefix: string): Level => {
    const usings = names.usingsIn(prefix, inner.unit);
    open(usings);
    const others = [...opened].filter((other) => other.startsWith(prefix)).map((other) => other + name);
    return { candidates: [...new Set([prefix + name, ...renamed(name, usings), ...others])] };
  };
  const levels = [...scopes, ...owners].map((owner, index): Level => {
    if (isCode(owner)) {
      open(contentsOf(owner));
      return { owner, candidates: renamed(name, contentsOf(owner)) };
    }
    const prefix = prefixOf(owners.slice(index - scopes.length));
    if (isClass(owner)) return { owner, candidates: owner.name === undefined ? [] : [prefix + name] };
    return inNamespace(prefix);
  });
  return [...levels, inNamespace('')];
}
