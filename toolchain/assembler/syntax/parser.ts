import { registerNumber } from '../../../base/isa/registers';
import { quoted } from '../../../base/support/wording';
import type { ProblemList } from '../../../base/text/problems';
import { type Span, spanning } from '../../../base/text/source-text';
import type { Dialect } from '../dialect';
import { directiveOf } from './directives';
import { formsOf } from '../instructions/forms';
import { lex, type Token } from './lexer';
import { MAX_OPERAND_TOKENS, parseOperands } from './operands';
import type { ParsedFile, Statement } from './tree';

type NameTest = (name: string) => boolean;

const hasHyphen = ({ kind, text }: Token): boolean => kind === 'word' && text.includes('-');

/**
 * A label may contain `-`, so `end-start` is one name unless it starts with something that can be subtracted from.
 * The longest known name wins.
 */
function splitAtHyphens(token: Token, isKnown: NameTest, seesOtherNames: boolean): Token[] {
  if (!hasHyphen(token) || isKnown(token.text)) return [token];
  const parts = token.text.split('-');
  if (parts.length > MAX_OPERAND_TOKENS) return [token];
  const knownLength = (from: number): number => {
    let length = parts.length - from;
    while (length > 0 && !isKnown(parts.slice(from, from + length).join('-'))) length--;
    return length;
  };
  if (!seesOtherNames && knownLength(0) === 0 && !/^\d/.test(token.text)) return [token];

  const pieces: Token[] = [];
  for (let index = 0, start = token.start; index < parts.length;) {
    const length = knownLength(index) || 1;
    const text = parts.slice(index, index + length).join('-');
    const end = start + text.length;
    if (text) pieces.push({ kind: 'word', text, start, end });
    if (end < token.end) pieces.push({ kind: 'symbol', text: '-', start: end, end: end + 1 });
    index += length;
    start = end + 1;
  }
  return pieces;
}

export interface ParseOptions {
  readonly predefinedNames: Iterable<string>;
  /** Whether the text is a macro's or one of several files, and sees names from elsewhere. */
  readonly isPart: boolean;
  readonly dialect: Dialect;
  readonly hidden?: readonly Span[];
}

interface Reader {
  readonly split: (token: Token) => Token[];
  readonly isKnown: NameTest;
  readonly dialect: Dialect;
  /** The directive of the last statement, if its list may go on. */
  openList?: Token;
}

/** The name is set apart, or the minus of `.eqv LOW -5` would subtract from it. */
function constantOperands(rest: readonly Token[]): ReturnType<typeof parseOperands> {
  const [name, value] = [parseOperands(rest.slice(0, 1)), parseOperands(rest.slice(1))];
  return { operands: [...name.operands, ...value.operands], error: name.error ?? value.error };
}

function startsValue({ kind, text }: Token, { isKnown, dialect }: Reader): boolean {
  if (kind !== 'word') return kind !== 'symbol' || '-+,'.includes(text);
  return /^\d/.test(text) || (isKnown(text) && formsOf(text, dialect).length === 0);
}

function parseStatement(tokens: readonly Token[], reader: Reader): Statement {
  const { openList } = reader;
  const labels: Token[] = [];
  let index = 0;
  for (; tokens.at(index)?.kind === 'word' && tokens.at(index + 1)?.text === ':'; index += 2) {
    // Among data, `0:10` is ten zeros.
    if (openList && /^\d/.test(tokens[index].text) && /^\d/.test(tokens.at(index + 2)?.text ?? '')) break;
    labels.push(tokens[index]);
  }
  const { start, end } = spanning(tokens[0], tokens[tokens.length - 1]);
  let head = tokens.at(index);
  let rest = tokens.slice(index + 1);
  if (head?.kind === 'word' && rest.at(0)?.text === '=')
    [head, rest] =
      head.text === '.' ? [{ ...rest[0], text: '.org' }, rest.slice(1)] : [rest[0], [head, ...rest.slice(1)]];
  else if (head && openList && startsValue(head, reader))
    [head, rest] = [{ ...openList, start: head.start, end: head.start }, [head, ...rest]];
  else if (head?.kind !== 'word') {
    const error = head && {
      code: 'syntax' as const,
      span: head,
      message: `Unexpected ${quoted(head.text)}: a label or an instruction belongs here.`,
    };
    return { start, end, labels, operands: [], rest: [], error };
  }
  if (rest.some(hasHyphen)) rest = rest.flatMap(reader.split);
  const kind = directiveOf(head)?.kind;
  reader.openList = kind === 'numbers' || kind === 'strings' || kind === 'float' ? head : undefined;
  const style = kind !== 'numbers' ? 'instruction' : reader.dialect.signStartsValue ? 'rars-list' : 'list';
  const { operands, error, looseSign } = kind === 'constant' ? constantOperands(rest) : parseOperands(rest, style);
  return { start, end, labels, head, operands, rest, error, looseSign };
}

/** Always returns a tree. */
export function parse(problems: ProblemList, { predefinedNames, isPart, dialect, hidden }: ParseOptions): ParsedFile {
  const { lines, comments, oddSpaces } = lex(problems, hidden);
  // Few files have a hyphen in an operand, so the names are gathered only when one turns up.
  let names: Set<string> | undefined;
  const isKnown: NameTest = (name) => {
    const isDefined = (line: Token[], index: number): boolean =>
      line.at(index + 1)?.text === ':' || (index === 1 && directiveOf(line[0])?.kind === 'constant');
    const defined = (): string[] =>
      lines.flatMap((line) => line.filter((_, index) => isDefined(line, index)).map(({ text }) => text));
    names ??= new Set([...predefinedNames, '.', ...defined()].map((known) => known.toLowerCase()));
    return names.has(name.toLowerCase()) || registerNumber(name) !== undefined;
  };

  const seesOtherNames =
    isPart || /\.(equ|eqv|set|equiv|include|import|macro|l?comm)\b|^[ \t]*[\w.$]+[ \t]*=/im.test(problems.source.text);
  const reader: Reader = { split: (token) => splitAtHyphens(token, isKnown, seesOtherNames), isKnown, dialect };

  const statements: Statement[] = [];
  const separators: Token[] = [];
  for (const line of lines) {
    let first = 0;
    for (let index = 0; index <= line.length; index++) {
      if (index < line.length && line[index].text !== ';') continue;
      if (index > first)
        statements.push(parseStatement(index - first === line.length ? line : line.slice(first, index), reader));
      if (index < line.length) separators.push(line[index]);
      first = index + 1;
    }
  }
  return { statements, comments, oddSpaces, separators };
}
