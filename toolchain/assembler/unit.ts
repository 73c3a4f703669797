import type { ProblemList } from '../../base/text/problems';
import type { Place, SourceText, Span } from '../../base/text/source-text';
import type { Dialect } from './dialect';
import type { ParsedFile, Statement } from './syntax/tree';

/** A text whose statements are assembled: a file, or some of its lines with what stands for their names put in. */
export interface Unit {
  /** Their `source` is the text, and all spans of the unit refer to it. */
  readonly problems: ProblemList;
  readonly syntax: ParsedFile;
  /** The file in which the text is written, and the line on which it starts there. */
  readonly file: SourceText;
  readonly firstLine: number;
  readonly dialect: Dialect;
  /** The lines of a file that a conditional has left out. */
  readonly inactive: Span[];
  /** Each `.import`, by the name that it gives. */
  readonly imports: { readonly span: Span; readonly source: SourceText }[];
  readonly expansion?: Expansion;
  /** For an included file: its name in the `.include`. */
  readonly includedAt?: Place;
}

/** One call of a macro. */
export interface Expansion {
  readonly name: string;
  readonly call: Item;
  /** The text takes the place of the very lines that it is made from, as for `.irp` and `#define`. */
  readonly isInline?: boolean;
  /** The address of its first instruction, once it has one. */
  address?: number;
}

/** A statement at its place in the program. A repeated one is several items. */
export interface Item {
  readonly syntax: Statement;
  readonly unit: Unit;
  readonly isRepeated: boolean;
}

/** The line of `unit.file`, counted from 0. */
export function lineIn({ problems, firstLine }: Unit, offset: number): number {
  return firstLine + problems.source.lineOf(offset);
}

/** The innermost macro call that a unit's text belongs to. */
export function macroCallOf({ expansion }: Unit): Expansion | undefined {
  return expansion?.isInline ? macroCallOf(expansion.call.unit) : expansion;
}

/** The item itself if it is written in a file, or else the macro call there that it comes from. */
export function writtenItem(item: Item): Item {
  return item.unit.expansion ? writtenItem(item.unit.expansion.call) : item;
}

/** Where a name of a unit is written: for a macro, in its body or among the arguments. A pasted name is nowhere. */
export function writtenPlaces(unit: Unit, span: Span): Place[] {
  const { file, expansion, problems } = unit;
  if (!expansion) return [{ source: file, span }];
  const name = problems.source.slice(span);
  const line = file.lineSpan(Math.min(lineIn(unit, span.start), file.lineCount - 1));
  const code = file.slice(line).replace(/#.*|\/\/.*/, '');
  const inBody = [...code.matchAll(/(?<![\\%\w.$@])[\w.$]+(?![\\\w.$@])/g)].filter(([word]) => word === name);
  return [
    ...inBody.map(({ index }) => ({
      source: file,
      span: { start: line.start + index, end: line.start + index + name.length },
    })),
    ...(expansion.isInline && inBody.length > 0 ? [] : expansion.call.syntax.rest)
      .filter(({ text }) => text === name)
      .flatMap((token) => writtenPlaces(expansion.call.unit, token)),
  ];
}
