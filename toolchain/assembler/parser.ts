import { registerNumber } from '../../base/isa/registers';
import { quoted } from '../../base/support/wording';
import type { ProblemList } from '../../base/text/problems';
import { spanning } from '../../base/text/source-text';
import { lex, type Token } from './lexer';
import { MAX_OPERAND_TOKENS, parseOperands } from './operands';
import type { ParsedFile, Statement } from './syntax';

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

function parseStatement(tokens: readonly Token[], split: (token: Token) => Token[]): Statement {
  const labels: Token[] = [];
  let index = 0;
  for (; tokens.at(index)?.kind === 'word' && tokens.at(index + 1)?.text === ':'; index += 2)
    labels.push(tokens[index]);
  const { start, end } = spanning(tokens[0], tokens[tokens.length - 1]);
  const head = tokens.at(index);
  if (head?.kind !== 'word') {
    const error = head && {
      code: 'syntax' as const,
      span: head,
      message: `Unexpected ${quoted(head.text)}: a label or an instruction belongs here.`,
    };
    return { start, end, labels, operands: [], rest: [], error };
  }
  let rest = tokens.slice(index + 1);
  if (rest.some(hasHyphen)) rest = rest.flatMap(split);
  const { operands, error } = parseOperands(rest);
  return { start, end, labels, head, operands, rest, error };
}

/** Always returns a tree. `isPart` says that the text is a macro's or an included file's, and sees names from elsewhere. */
export function parse(problems: ProblemList, predefinedNames: Iterable<string>, isPart: boolean): ParsedFile {
  const { lines, comments, oddSpaces } = lex(problems);
  // Few files have a hyphen in an operand, so the names are gathered only when one turns up.
  let names: Set<string> | undefined;
  const isKnown: NameTest = (name) => {
    const defined = (): string[] =>
      lines.flatMap((line) => line.filter((_, index) => line.at(index + 1)?.text === ':').map(({ text }) => text));
    names ??= new Set([...predefinedNames, '.', ...defined()].map((known) => known.toLowerCase()));
    return names.has(name.toLowerCase()) || registerNumber(name) !== undefined;
  };

  const seesOtherNames = isPart || /\.(equ|eqv|set|include|macro)\b/i.test(problems.source.text);
  const split = (token: Token): Token[] => splitAtHyphens(token, isKnown, seesOtherNames);

  const statements: Statement[] = [];
  const separators: Token[] = [];
  for (const line of lines) {
    let first = 0;
    for (let index = 0; index <= line.length; index++) {
      if (index < line.length && line[index].text !== ';') continue;
      if (index > first)
        statements.push(parseStatement(index - first === line.length ? line : line.slice(first, index), split));
      if (index < line.length) separators.push(line[index]);
      first = index + 1;
    }
  }
  return { statements, comments, oddSpaces, separators };
}
