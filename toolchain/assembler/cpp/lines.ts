import type { Span } from '../../../base/text/source-text';

/** A line as the C preprocessor sees it: joined with those that continue it, and without comments. */
export interface Line extends Span {
  readonly text: string;
  /** The word after its `#`, if that is one of the preprocessor's. */
  readonly keyword?: string;
  /** What follows the keyword. */
  readonly rest: string;
  /** Whether no blank stands between `#` and the keyword. */
  readonly isTight: boolean;
}

const KEYWORDS = 'ifdef|ifndef|if|elif|else|endif|define|undef|include|error|warning|pragma';
const OPENING = new RegExp(String.raw`[ \t]*#([ \t]*)(${KEYWORDS})\b`, 'y');
const ANY_DIRECTIVE = new RegExp(String.raw`^[ \t]*#[ \t]*(${KEYWORDS})\b`, 'm');
const PIECE =
  /\\(?:\r\n?|\n)|\/\*|\/\/|#|"(?:\\[^\r\n]|[^"\\\r\n])*"?|'(?:\\[^\r\n]|[^\\\r\n])'|[^\\/#"'\r\n]+|[^\r\n]/y;
const REST_OF_LINE = /[^\r\n]*/y;

export const mayHaveDirectives = (text: string): boolean => ANY_DIRECTIVE.test(text);

export function linesOf(source: string): Line[] {
  const lines: Line[] = [];
  const lastCommentEnd = source.lastIndexOf('*/');
  let offset = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = offset;
    const match = pattern.exec(source);
    if (match) offset = pattern.lastIndex;
    return match;
  };
  while (offset < source.length) {
    const start = offset;
    const opening = take(OPENING);
    let text = '';
    for (let piece = take(PIECE)?.[0]; piece !== undefined; piece = take(PIECE)?.[0]) {
      if (piece === '/*' && offset <= lastCommentEnd) [text, offset] = [`${text} `, source.indexOf('*/', offset) + 2];
      else if (piece === '//' || piece === '/*' || (piece === '#' && opening?.[2] !== 'define')) take(REST_OF_LINE);
      else if (!/^\\[\r\n]/.test(piece)) text += piece;
    }
    lines.push({ start, end: offset, text, keyword: opening?.[2], rest: text.trim(), isTight: opening?.[1] === '' });
    offset += source.startsWith('\r\n', offset) ? 2 : 1;
  }
  return lines;
}
