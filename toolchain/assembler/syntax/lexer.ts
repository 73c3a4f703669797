import { grouped } from '../../../base/support/wording';
import { type ProblemList, replaceWith } from '../../../base/text/problems';
import type { Span } from '../../../base/text/source-text';
import { explainTypography, plainText, standInsFor } from '../../../base/text/typography';

export type TokenKind = 'word' | 'character' | 'string' | 'symbol';

/** A word is a name or a number: which of the two depends on the labels that the file defines. */
export interface Token extends Span {
  readonly kind: TokenKind;
  readonly text: string;
}

export interface Comment extends Span {
  /** `hidden` is a directive of the C preprocessor, or what one has left out. */
  readonly marker: '#' | '//' | '/*' | 'hidden';
}

export interface LexedFile {
  /** The tokens of each line that has any. */
  readonly lines: Token[][];
  readonly comments: Comment[];
  /** Runs of blanks other than space and tab, outside comments. */
  readonly oddSpaces: Span[];
}

const WORD = /[\p{L}\p{N}_.$@]+(?:-+[\p{L}\p{N}_.$@]+)*(?:-+(?=:))?/uy;
/** The same for the usual word, and several times quicker. */
const ASCII_WORD = /[\w.$@]+(?![\w.$@\-\u0080-\uffff])/y;
const ODD_SPACE = /(?:[^\S \t\r\n]|\u200b)+/y;
const REST_OF_LINE = /[^\r\n]*/y;
const CHARACTER = /'(?:\\[^\r\n][^'\r\n]*|[^\\\r\n])'/uy;
const STRING = /"(?:\\[^\r\n]|[^"\\\r\n])*"?/y;
const SYMBOL = /<<|>>|[=!<>]=|<>|&&|\|\||[^]/uy;

const [SINGLE, DOUBLE, MINUS] = ["'", '"', '-'].map(standInsFor);
const PASTED_BODY = String.raw`(?:\\[^\r\n]|[^"${DOUBLE}\\\r\n])*`;
const PASTED_CHARACTER = new RegExp(String.raw`['${SINGLE}](?:\\[^\r\n]\w*|[^\\\r\n])['${SINGLE}]`, 'uy');
/** It opens with a curly quote, or has only a curly one to close it. */
const PASTED_STRING = new RegExp(
  String.raw`[${DOUBLE}]${PASTED_BODY}["${DOUBLE}]|"${PASTED_BODY}[${DOUBLE}](?![^\r\n]*")`,
  'y',
);
const PASTED_MINUS = new RegExp(`[${MINUS}]`, 'y');

const MAX_STATEMENTS = 200_000;
const MAX_TOKENS = 2_000_000;

/** `hidden` is in order, and each of its spans starts a line. */
export function lex(problems: ProblemList, hidden: readonly Span[] = []): LexedFile {
  const { text } = problems.source;
  const file: LexedFile = { lines: [], comments: [], oddSpaces: [] };
  let line: Token[] = [];
  let offset = 0;
  let tokens = 0;
  let separators = 0;
  let labels = 0;
  let nextHidden = 0;
  let lastCommentEnd: number | undefined;

  const take = (pattern: RegExp): Span | undefined => {
    pattern.lastIndex = offset;
    if (!pattern.test(text)) return undefined;
    const span = { start: offset, end: pattern.lastIndex };
    offset = span.end;
    return span;
  };
  const push = (kind: TokenKind, end: number): void => {
    line.push({ kind, text: text.slice(offset, end), start: offset, end });
    offset = end;
  };
  const takeToken = (kind: TokenKind, pattern: RegExp): boolean => {
    pattern.lastIndex = offset;
    const matches = pattern.test(text);
    if (matches) push(kind, pattern.lastIndex);
    return matches;
  };
  /** It is read as what was meant, so that the one mistake gets one error. */
  const takePasted = (kind: TokenKind, pattern: RegExp): boolean => {
    const span = take(pattern);
    if (!span) return false;
    const written = text.slice(span.start, span.end);
    const meant =
      kind === 'symbol'
        ? plainText(written)
        : plainText(written[0]) + written.slice(1, -1) + plainText(written.slice(-1));
    const explanation = explainTypography(written[0] + written.slice(-1));
    if (explanation !== undefined)
      problems.add('typographic-character', span, explanation, replaceWith(span, meant, `Change to ${meant}`));
    line.push({ kind, text: meant, ...span });
    return true;
  };
  const takeLiteralOrSymbol = (): boolean =>
    takeToken('character', CHARACTER) ||
    takePasted('character', PASTED_CHARACTER) ||
    takePasted('string', PASTED_STRING) ||
    takeToken('string', STRING) ||
    takePasted('symbol', PASTED_MINUS) ||
    takeToken('symbol', SYMBOL);
  const endLine = (): void => {
    if (line.length > 0) file.lines.push(line);
    tokens += line.length;
    line = [];
  };
  const takeBlockComment = (): void => {
    const start = offset;
    lastCommentEnd ??= text.lastIndexOf('*/');
    const close = start + 2 <= lastCommentEnd ? text.indexOf('*/', start + 2) : -1;
    if (close < 0) {
      // The course drops just this line, so what follows is still code.
      take(REST_OF_LINE);
      problems.add(
        'unclosed-comment',
        { start, end: start + 2 },
        "No '*/' closes this comment, so it ends with its line.",
      );
    } else {
      offset = close + 2;
    }
    file.comments.push({ marker: '/*', start, end: offset });
    if (/[\r\n]/.test(text.slice(start, offset))) endLine();
  };

  while (offset < text.length) {
    const start = offset;
    const character = text[start];
    if (character === ';') separators++;
    if (character === ':') labels++;
    const allTokens = tokens + line.length + file.comments.length + file.oddSpaces.length;
    if (Math.max(file.lines.length + separators, labels) > MAX_STATEMENTS || allTokens > MAX_TOKENS) {
      const limits = `${grouped(MAX_STATEMENTS)} statements or ${grouped(MAX_TOKENS)} tokens`;
      problems.add(
        'expansion-limit',
        { start, end: start },
        `Here the file passes the limit of ${limits}, so it is not assembled.`,
      );
      return { lines: [], comments: [], oddSpaces: [] };
    }
    if (nextHidden < hidden.length && hidden[nextHidden].start <= start) {
      offset = Math.max(start, hidden[nextHidden++].end);
      file.comments.push({ marker: 'hidden', start, end: offset });
    } else if (character === ' ' || character === '\t') {
      offset++;
    } else if (character === '\n' || character === '\r') {
      offset++;
      endLine();
    } else if (character === ',' || character === '(' || character === ')' || character === ':') {
      push('symbol', start + 1);
    } else if (takeToken('word', ASCII_WORD)) {
      continue;
    } else if (character === '#' || text.startsWith('//', start)) {
      take(REST_OF_LINE);
      file.comments.push({ marker: character === '#' ? '#' : '//', start, end: offset });
    } else if (text.startsWith('/*', start)) {
      takeBlockComment();
    } else if (!takeToken('word', WORD)) {
      if (take(ODD_SPACE)) file.oddSpaces.push({ start, end: offset });
      else takeLiteralOrSymbol();
    }
  }
  endLine();
  return file;
}
