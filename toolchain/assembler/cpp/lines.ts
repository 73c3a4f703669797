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
  /** What makes GNU cpp go on with the line's comment in the next line. */
  readonly runsOn?: '\\' | '/*';
}

const KEYWORDS = 'if(?:n?def)?|elif(?:n?def)?|else|endif|define|undef|include(?:_next)?|import|error|warning|pragma';
const GAP = String.raw`(?:[ \t\f\v]|\\\r?\n|/\*(?:[^*\r\n]|\*(?!/)){0,200}\*/){0,200}`;
const OPENING = new RegExp(String.raw`${GAP}#(${GAP})(${KEYWORDS})\b`, 'y');
const ANY_DIRECTIVE = new RegExp(`^${OPENING.source}`, 'm');
const PIECE =
  /\\(?:\r\n?|\n)|\/\*|\/\/|#|"(?:\\[^\r\n]|[^"\\\r\n])*"?|'(?:\\[^\r\n]|[^\\\r\n])'|[^\\/#"'\r\n]+|[^\r\n]/y;
const REST_OF_LINE = /[^\r\n]*/y;

export const mayHaveDirectives = (text: string): boolean => ANY_DIRECTIVE.test(text);

export const keywordSpan = ({ start, end }: Line, text: string): Span => ({ start: text.indexOf('#', start), end });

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
    let runsOn: Line['runsOn'];
    for (let piece = take(PIECE)?.[0]; piece !== undefined; piece = take(PIECE)?.[0]) {
      if (piece === '/*' && offset <= lastCommentEnd) [text, offset] = [`${text} `, source.indexOf('*/', offset) + 2];
      else if (piece === '//' || piece === '/*' || (piece === '#' && opening?.[2] !== 'define')) {
        const comment = take(REST_OF_LINE)?.[0] ?? '';
        const opened = piece === '#' && offset <= lastCommentEnd ? comment.lastIndexOf('/*') : -1;
        if (opened >= 0 && !comment.includes('*/', opened + 2)) runsOn = '/*';
        else if (comment.trimEnd().endsWith('\\')) runsOn = '\\';
      } else if (!/^\\[\r\n]/.test(piece)) text += piece;
    }
    lines.push({
      start,
      end: offset,
      text,
      keyword: opening?.[2],
      rest: text.trim(),
      isTight: opening?.[1] === '',
      runsOn,
    });
    offset += source.startsWith('\r\n', offset) ? 2 : 1;
  }
  return lines;
}
