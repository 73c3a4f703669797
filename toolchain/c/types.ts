import type { Entry } from '../elf/dwarf-entries';

/** A type of C or C++. Typedefs and qualifiers show only in its `name`. */
export type CType = { readonly name: string; readonly size: number } &
  /** `void` also stands for what cannot be shown, and has the size 0 if the type is incomplete. */
  (
    | { readonly kind: 'void' | 'function' | 'float' }
    | IntegerTraits
    | { readonly kind: 'pointer'; readonly target: () => CType; readonly isReference?: boolean }
    /** The length is absent where it is not known, or differs from call to call. */
    | { readonly kind: 'array'; readonly element: CType; readonly length?: number }
    | StructTraits
  );

interface StructTraits {
  readonly kind: 'struct';
  /** Its own, without those that are inherited or static. */
  readonly members: () => readonly Member[];
  /** Its full name, whatever typedef or qualifier it is reached through. */
  readonly className?: string;
  readonly bases?: () => readonly Base[];
  readonly statics?: () => readonly StaticMember[];
}

export interface Base {
  readonly type: CType;
  /** In bytes. It is absent for a virtual base, whose `entry` says how to find it in an object. */
  readonly offset?: number;
  readonly entry: Entry;
}

export interface StaticMember {
  readonly name: string;
  readonly type: CType;
  readonly declaration: Entry;
  /** The entry that has its place or its value, if there is one. */
  readonly definition?: Entry;
}

interface IntegerTraits {
  readonly kind: 'integer';
  readonly isSigned: boolean;
  readonly look?: 'character' | 'boolean';
  /** Of an enum. */
  readonly names?: ReadonlyMap<bigint, string>;
}

export type IntegerType = CType & IntegerTraits;

export interface Member {
  /** Absent for a struct or union whose members count as those of the outer one. */
  readonly name?: string;
  readonly type: CType;
  readonly bitOffset: number;
  /** Present for a bit field. */
  readonly bits?: number;
}

export const integer = (name: string, size: number, isSigned: boolean, look?: IntegerTraits['look']): IntegerType => ({
  kind: 'integer',
  name,
  size,
  isSigned,
  look,
});

export const VOID: CType = { kind: 'void', name: 'void', size: 1 };
export const INT = integer('int', 4, true);
export const UNSIGNED = integer('unsigned int', 4, false);
export const LONG_LONG = integer('long long', 8, true);
export const UNSIGNED_LONG_LONG = integer('unsigned long long', 8, false);
export const DOUBLE: CType = { kind: 'float', name: 'double', size: 8 };

/** Where the name of a variable would stand in a type's name: before its first `[`, or inside `(*)`. */
function splitName({ name }: CType): [before: string, after: string] {
  const at = /(?<=\(\*[^()]*)[)[]|\[|\((?!\*)/.exec(name)?.index ?? name.length;
  return [name.slice(0, at), name.slice(at)];
}

export function pointerName(target: CType, sign = '*'): string {
  const [before, after] = splitName(target);
  const lead = /[*( ]$/.test(before) ? before : `${before} `;
  return /^[[(]/.test(after) ? `${lead}(${sign})${after}` : `${lead}${sign}${after}`;
}

export const pointerTo = (target: CType): CType => ({
  kind: 'pointer',
  name: pointerName(target),
  size: 4,
  target: () => target,
});

export function arrayOf(element: CType, length: number | undefined): CType {
  const [before, after] = splitName(element);
  const name = `${/[*( ]$/.test(before) ? before : `${before} `}[${length ?? ''}]${after}`;
  return { kind: 'array', name, size: element.size * (length ?? 0), element, length };
}

export const TYPE_WORDS =
  /^(void|char|short|int|long|signed|unsigned|float|double|_Bool|bool|const|volatile|struct|class|union|enum|u?int(8|16|32|64|ptr)_t)$/;

/** The type that needs no declaration and is spelled with these words, in any order. */
export function basicType(words: readonly string[]): CType | undefined {
  const name = words.join(' ');
  const [, isUnsigned, bits] = /^(u?)int(8|16|32|64|ptr)_t$/.exec(name) ?? [];
  if (bits) return integer(name, bits === 'ptr' ? 4 : Number(bits) / 8, !isUnsigned);
  if (name === 'void') return VOID;
  if (name === 'bool' || name === '_Bool') return integer(name, 1, false, 'boolean');
  if (name === 'float' || name === 'double') return { kind: 'float', name, size: name === 'float' ? 4 : 8 };
  if (words.length === 0 || !words.every((word) => /^(char|short|int|long|signed|unsigned)$/.test(word)))
    return undefined;
  // On RISC-V a plain char has no sign.
  if (words.includes('char')) return integer(name, 1, words.includes('signed'), 'character');
  const size = words.includes('short') ? 2 : words.filter((word) => word === 'long').length > 1 ? 8 : 4;
  return integer(name, size, !words.includes('unsigned'));
}
