import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { grouped } from '../../base/support/wording';
import type { Fix, ProblemList } from '../../base/text/problems';
import type { Span } from '../../base/text/source-text';
import { explainTypography, plainText, standInsFor, TYPOGRAPHIC } from '../../base/text/typography';

const MAX_VALUES = 250_000;
const START: Span = { start: 0, end: 0 };
const PATH_KEYS: readonly unknown[] = ['os_program_file', 'file'];
const ESCAPE_ERRORS = ['InvalidEscapeCharacter', 'InvalidUnicode'];

const SYNTAX_MESSAGES: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  CommaExpected: 'A comma is missing before this.',
  ColonExpected: 'A colon is missing before this.',
  ValueExpected: 'A value is missing here.',
  PropertyNameExpected: 'A key in double quotes belongs here.',
  CloseBraceExpected: "A '}' is missing.",
  CloseBracketExpected: "A ']' is missing.",
  EndOfFileExpected: 'The config has ended before this.',
  UnexpectedEndOfString: 'This string has no closing quote.',
  InvalidEscapeCharacter: 'This string has a stray backslash.',
};

export function spanOf({ offset, length }: Pick<Node, 'offset' | 'length'>): Span {
  return { start: offset, end: offset + length };
}

/** Leaves alone what stands between straight quotes. */
function straighten(text: string): Fix {
  const edits = [...text.matchAll(new RegExp(`"[^"\\r\\n${standInsFor('"')}]*"|(${TYPOGRAPHIC.source})`, 'g'))]
    .filter((match) => match.at(1) !== undefined)
    .map(({ 0: character, index }) => ({ span: { start: index, end: index + 1 }, text: plainText(character) }));
  return { title: 'Change to plain quotes, hyphens and spaces', edits };
}

function pathOffsets({ type, children = [] }: Node): number[] {
  const value = type === 'property' && PATH_KEYS.includes(children[0].value) ? children.at(1) : undefined;
  return value ? (value.children ?? [value]).map(({ offset }) => offset) : children.flatMap(pathOffsets);
}

/** `"os\kernel.s"` is no JSON, but what it means is plain, so a wrong escape in a path does not count. */
function firstError(errors: readonly ParseError[], root: Node | undefined): ParseError | undefined {
  const paths = new Set(root && errors.length > 0 ? pathOffsets(root) : []);
  return errors.find(({ error, offset }) => !(paths.has(offset) && ESCAPE_ERRORS.includes(printParseErrorCode(error))));
}

function report(error: ParseError, problems: ProblemList): void {
  const { source } = problems;
  const pasted = explainTypography(source.slice(spanOf(error)));
  const message =
    pasted ??
    SYNTAX_MESSAGES[printParseErrorCode(error.error)] ??
    'This is not JSON. Put text and hex numbers in straight double quotes.';
  problems.add('config-syntax', spanOf(error), message, pasted === undefined ? undefined : straighten(source.text));
}

/** Reports the first syntax error, and gives as much of the tree as can be read. */
export function parseJson(problems: ProblemList): { root?: Node; isBroken: boolean } {
  const { text } = problems.source;
  if (text.split(',', MAX_VALUES + 1).length > MAX_VALUES) {
    problems.add('config-syntax', START, `A config holds at most ${grouped(MAX_VALUES)} values.`);
    return { isBroken: true };
  }
  try {
    const errors: ParseError[] = [];
    const root = parseTree(text, errors, { allowTrailingComma: true });
    const first = firstError(errors, root);
    if (first) report(first, problems);
    return { root, isBroken: first !== undefined };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    problems.add('config-syntax', START, 'This JSON is nested too deeply to be a config.');
    return { isBroken: true };
  }
}
