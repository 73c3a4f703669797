import { lastAtMost } from '../support/search';

/** Offsets into a text, in UTF-16 units; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Counted from 0. */
export interface Position {
  readonly line: number;
  readonly character: number;
}

export interface Place {
  readonly source: SourceText;
  readonly span: Span;
}

export interface TextEdit {
  readonly span: Span;
  readonly text: string;
}

export class SourceText {
  /** The line ending that edits should use. */
  readonly newline: string;
  private readonly lineStarts: number[] = [0];

  /** `hasByteOrderMark` is about the file as saved: editors and the decoder take the mark out of the text. */
  constructor(
    readonly path: string,
    readonly text: string,
    readonly hasByteOrderMark = false,
    /** The content of an ELF file or a raw image, which has no text. */
    readonly bytes?: Uint8Array,
  ) {
    for (const match of text.matchAll(/\r\n?|\n/g)) this.lineStarts.push(match.index + match[0].length);
    this.newline = this.lineCount > 1 ? text.slice(this.lineSpan(0).end, this.lineStarts[1]) : '\n';
  }

  get lineCount(): number {
    return this.lineStarts.length;
  }

  lineOf(offset: number): number {
    return lastAtMost(this.lineStarts.length, (line) => this.lineStarts[line], offset);
  }

  positionAt(offset: number): Position {
    const line = this.lineOf(offset);
    return { line, character: offset - this.lineStarts[line] };
  }

  offsetAt({ line, character }: Position): number {
    if (line >= this.lineCount) return this.text.length;
    const { start, end } = this.lineSpan(Math.max(line, 0));
    return Math.min(start + Math.max(character, 0), end);
  }

  /** Without the line ending. */
  lineSpan(line: number): Span {
    const start = this.lineStarts[line];
    if (line + 1 === this.lineCount) return { start, end: this.text.length };
    const next = this.lineStarts[line + 1];
    return { start, end: next - (next - 2 >= start && this.text.startsWith('\r\n', next - 2) ? 2 : 1) };
  }

  lineText(line: number): string {
    return this.slice(this.lineSpan(line));
  }

  slice({ start, end }: Span): string {
    return this.text.slice(start, end);
  }
}

export function spanning(first: Span, last: Span): Span {
  return { start: first.start, end: last.end };
}

/** A cursor at either edge counts as inside. */
export function touches(span: Span, offset: number): boolean {
  return span.start <= offset && offset <= span.end;
}

/** The edits must not overlap. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = '';
  let done = 0;
  for (const edit of [...edits].sort((a, b) => a.span.start - b.span.start)) {
    result += text.slice(done, edit.span.start) + edit.text;
    done = edit.span.end;
  }
  return result + text.slice(done);
}
