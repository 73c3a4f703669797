import { UserError } from '../../base/support/user-error';
import { quoted } from '../../base/support/wording';
import type { CProgram } from '../../toolchain/c/c-program';
import { type Global, isType, spellingsOf } from '../../toolchain/c/global-names';
import { contentsOf, type Level, levelsFor } from '../../toolchain/c/name-search';
import { isClass, keyOf, qualifiedName, splitQualified } from '../../toolchain/c/qualified-names';
import type { CType } from '../../toolchain/c/types';
import { Attribute, type CompilationUnit, type Entry, Tag } from '../../toolchain/elf/dwarf-entries';
import type { Subject } from '../expressions/names';
import { classNamesIn, hasMember } from './members';

/** What a name stands for. */
export type Meaning =
  | (Global & { readonly kind: 'entry'; readonly isOfOtherFrame?: boolean })
  /** `self` is the variable `this`. `through` is the member in which a lambda keeps the `this` of its method. */
  | {
      readonly kind: 'member';
      readonly name: string;
      readonly type: CType;
      readonly self?: Entry;
      readonly through?: string;
    }
  | { readonly kind: 'unclear'; readonly error: UserError };

const unclear = (message: string): Meaning => ({ kind: 'unclear', error: new UserError(message) });

const targetOf = (type: CType | undefined): CType | undefined => (type?.kind === 'pointer' ? type.target() : undefined);

/** Finds what a name stands for at one place in the code, by the rules of C and C++. */
export class LookUp {
  /** `scopes` go from the innermost block to the function. */
  constructor(
    private readonly program: CProgram,
    private readonly subject: Subject,
    private readonly scopes: readonly Entry[],
    private readonly unit?: CompilationUnit,
  ) {}

  value(name: string): Meaning | undefined {
    for (const level of levelsFor(name, this.scopes, this.program.names)) {
      const found = this.inLevel(name, level);
      if (found) return found;
    }
    return this.inNamedClass(name);
  }

  global(name: string): Meaning | undefined {
    return this.among([name]) ?? this.inNamedClass(name);
  }

  type(spelling: string): CType | undefined {
    const { names, types } = this.program;
    const [, keyword = '', name] = /^((?:struct|class|union|enum) )?(.*)$/s.exec(spelling) ?? [];
    const levels: Level[] = name.startsWith('::')
      ? [{ candidates: [name.slice(2)] }]
      : levelsFor(name, this.scopes, names);
    for (const { owner, candidates } of levels) {
      const own = owner && contentsOf(owner).find((one) => isType(one) && spellingsOf(one).includes(keyOf(spelling)));
      const entry = own ?? candidates.map((full) => names.type(keyword + full, this.unit)).find(Boolean);
      if (entry) return types.read(entry);
    }
    return undefined;
  }

  private inLevel(name: string, { owner, candidates }: Level): Meaning | undefined {
    if (!owner) return this.among(candidates);
    if (!isClass(owner)) return this.inCode(name, owner) ?? this.among(candidates);
    return this.inObject(name, this.program.types.read(owner), candidates);
  }

  private inCode(name: string, scope: Entry): Meaning | undefined {
    const entry = this.program.variablesOf(scope).findLast((variable) => variable.name === name);
    // A lambda sees the names of the function around it.
    if (entry) return { kind: 'entry', entry, isOfOtherFrame: !this.scopes.includes(scope) };
    for (const enumeration of contentsOf(scope).filter(({ tag }) => tag === Tag.Enumeration)) {
      const isNamed = (one: Entry): boolean =>
        qualifiedName(one) === name || `${enumeration.name}::${one.name}` === name;
      const enumerator = enumeration.children.find(isNamed);
      if (enumerator) return { kind: 'entry', entry: enumerator, enumeration };
    }
    return undefined;
  }

  /** In the class of a method. A static method has no object, and neither has a class around that of the method. */
  private inObject(name: string, owner: CType, candidates: readonly string[]): Meaning | undefined {
    const { subject, program } = this;
    const self = this.scopes.flatMap((scope) => program.variablesOf(scope)).find((entry) => entry.name === 'this');
    const type = targetOf(self && program.types.of(self));
    const isOwner = (other: CType | undefined): boolean =>
      other?.kind === 'struct' && owner.kind === 'struct' && other.className === owner.className;
    const own = this.among(candidates);
    if (own) return own;
    if (hasMember(owner, name, subject)) {
      if (type && isOwner(type)) return { kind: 'member', name, type, self };
      const kept = type?.kind === 'struct' ? type.members().find((member) => member.name === 'this') : undefined;
      return isOwner(targetOf(kept?.type))
        ? { kind: 'member', name, type: owner, self, through: 'this' }
        : { kind: 'member', name, type: owner };
    }
    return this.inBases(name, owner);
  }

  /** Enumerators and methods are inherited too. */
  private inBases(name: string, type: CType): Meaning | undefined {
    return classNamesIn(type, this.subject)
      .map((base) => this.among([`${base}::${name}`]))
      .find(Boolean);
  }

  /** `Task::count`, where `count` is inherited or `Task` is a typedef, and `State::Idle` for a plain enum. */
  private inNamedClass(name: string): Meaning | undefined {
    const [qualifier, last] = splitQualified(name);
    const type = qualifier ? this.type(qualifier) : undefined;
    if (type?.kind === 'struct')
      return hasMember(type, last, this.subject) ? { kind: 'member', name: last, type } : this.inBases(last, type);
    const names = type?.kind === 'integer' ? [...(type.names?.values() ?? [])] : [];
    return this.among(names.filter((one) => splitQualified(one)[1] === last));
  }

  private among(candidates: readonly string[]): Meaning | undefined {
    const { names } = this.program;
    const found = [...new Set(candidates)].flatMap((name) => {
      const global = names.find(name, this.unit);
      return global ? [{ name, global }] : [];
    });
    // What this file has never declared cannot be meant in it, as long as there is something else.
    const near = found.filter(
      ({ global: { entry } }) => entry.unit === this.unit || entry.holderOf(Attribute.External),
    );
    const [first, second] = near.length > 0 ? near : found;
    if (found.length === 0) return undefined;
    if (near.length > 1) {
      const [one, other] = [first, second].map(({ name }) => quoted(name.includes('::') ? name : `::${name}`));
      return unclear(`This name can mean ${one} or ${other}. Write the one that you mean.`);
    }
    if (first.global.entry.tag === Tag.Function && names.isOverloaded(first.name))
      return unclear(`Several functions have the name ${quoted(first.name)}.`);
    return { kind: 'entry', ...first.global };
  }
}
