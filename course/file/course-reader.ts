import { dirname, join } from '#host/paths';
import { Register, registerNumber } from '../../base/isa/registers';
import { UserError } from '../../base/support/user-error';
import { grouped, quoted } from '../../base/support/wording';
import type { ProblemList } from '../../base/text/problems';
import type { SourceText } from '../../base/text/source-text';
import { type Field, JsonReader } from '../../toolchain/config/json-reader';
import { spanOf } from '../../toolchain/config/json-syntax';
import type { FileAccess } from '../../toolchain/project/file-access';

export type Fields = ReadonlyMap<string, Field>;

/** The kinds of values in a course file. Each method reports a wrong value and then gives nothing. */
export class CourseReader extends JsonReader {
  readonly folder: string;
  /** By path, so that a file that is named twice is one and the same. */
  readonly material = new Map<string, SourceText>();
  /** The course's names for numbers. */
  readonly constants = new Map<string, number>();

  constructor(
    problems: ProblemList,
    private readonly disk: FileAccess,
  ) {
    super(problems);
    this.folder = dirname(problems.source.path);
  }

  /** Notes what it reads, also on behalf of `.include`. */
  readonly files: FileAccess = {
    isFile: (path) => this.disk.isFile(path),
    namesIn: (folder) => this.disk.namesIn?.(folder) ?? [],
    read: (path) => {
      const source = this.material.get(path) ?? this.disk.read(path);
      this.material.set(path, source);
      return source;
    },
  };

  reject({ node }: Field, message: string): undefined {
    this.problems.add('course-invalid', spanOf(node), message);
    return undefined;
  }

  file(field: Field | undefined): SourceText | undefined {
    const written = this.path(field);
    if (!field || written === undefined) return undefined;
    const path = join(this.folder, written.replaceAll('\\', '/'));
    if (!this.disk.isFile(path))
      return this.reject(field, `Cannot find ${quoted(written)}. Paths count from the course file's folder.`);
    try {
      const source = this.files.read(path);
      return source.bytes
        ? this.reject(field, `${quoted(written)} is an ELF file, and only text can be used here.`)
        : source;
    } catch (error) {
      if (error instanceof UserError) return this.reject(field, error.message);
      throw error;
    }
  }

  /** As it is written: it may be empty, and its spaces count. */
  string(field: Field | undefined): string | undefined {
    if (!field) return undefined;
    return field.node.type === 'string' ? (field.node.value as string) : this.invalid(field, 'text in double quotes');
  }

  /** One that is used on the command line and in reports. */
  name(field: Field | undefined): string | undefined {
    const name = this.text(field);
    return field && name !== undefined && !/^[\p{L}\d][\p{L}\d._-]*$/u.test(name)
      ? this.invalid(field, 'one word of letters, digits, dots and hyphens')
      : name;
  }

  number(field: Field | undefined, least: number, most: number): number | undefined {
    if (!field) return undefined;
    const raw: unknown = field.node.value;
    const value = typeof raw === 'number' || (typeof raw === 'string' && raw.trim() !== '') ? Number(raw) : NaN;
    return value >= least && value <= most ? value : this.invalid(field, `a number from ${least} to ${grouped(most)}`);
  }

  /** A single value stands for a list of one. */
  list(field: Field | undefined, itemName: string): Field[] {
    return field && field.node.type !== 'array' ? [{ ...field, key: itemName }] : this.array(field, itemName);
  }

  register(field: Field): number | undefined {
    return registerNumber(String(field.node.value)) ?? this.invalid(field, 'a register, such as "a0"');
  }

  /** As bits. */
  registers(field: Field | undefined): number {
    return this.list(field, 'A register').reduce((bits, item) => bits | (1 << (this.register(item) ?? 0)), 0);
  }

  /** The entries of an object, with each key as a value that can be read in turn. */
  entries(field: Field | undefined, keyName: string): { key: Field; value: Field }[] {
    return [...this.object(field).values()].map((value) => ({
      key: { key: keyName, keyNode: value.keyNode, node: value.keyNode },
      value: { ...value, key: quoted(value.key) },
    }));
  }

  /** By register. A bare number is `a0`'s, and `null` asks for nothing. */
  values(field: Field | undefined): Map<number, number> {
    if (!field || field.node.type === 'null') return new Map();
    if (field.node.type !== 'object') return new Map([[Register.A0, (this.word(field) ?? 0) | 0]]);
    return new Map(
      this.entries(field, 'A register').map(({ key, value }) => [this.register(key) ?? 0, (this.word(value) ?? 0) | 0]),
    );
  }

  /** Reports the second of two items with the same name. */
  unique(items: readonly { name: string; field: Field }[], kind: string): void {
    items.forEach(({ name, field }, index) => {
      if (items.findIndex((other) => other.name === name) < index)
        this.reject(field, `There is a ${kind} ${quoted(name)} already.`);
    });
  }
}
