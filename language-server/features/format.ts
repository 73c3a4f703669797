import { ProblemList } from '../../base/text/problems';
import { applyEdits, SourceText, type TextEdit } from '../../base/text/source-text';
import { lex, type Token } from '../../toolchain/assembler/syntax/lexer';
import type { Program } from '../../toolchain/assembler/program';
import type { Statement } from '../../toolchain/assembler/syntax/tree';

/** Comments stand in this column, or further right where a paragraph's code is longer. */
const COMMENT_COLUMN = 32;

export interface FormatOptions {
  readonly tabSize: number;
  readonly insertSpaces: boolean;
}

interface Row {
  readonly line: number;
  readonly statement?: Statement;
  readonly comment: string;
}

/** Blanks between operands can separate them, so one is kept wherever there was any, and none is added but after a comma. */
function operandText(tokens: readonly Token[]): string {
  return tokens
    .map((token, index) => {
      const previous = index > 0 ? tokens[index - 1] : undefined;
      const hasGap =
        previous !== undefined && token.text !== ',' && (previous.text === ',' || previous.end < token.start);
      return hasGap ? ` ${token.text}` : token.text;
    })
    .join('');
}

/** Runs of lines with no blank line between them. A line that is not plain is left out, and so left alone. */
function paragraphs({ source, syntax }: Program): Row[][] {
  const statements = new Map<number, Statement>();
  const comments = new Map<number, string>();
  const skipped = new Set(syntax.separators.map(({ start }) => source.lineOf(start)));
  for (const statement of syntax.statements) {
    statements.set(source.lineOf(statement.start), statement);
    const isText =
      statement.rest.some(({ kind }) => kind === 'string') && !statement.rest.some(({ text }) => text === '\\');
    // These have no head where an instruction has it.
    const isOdd =
      statement.head !== undefined &&
      (statement.head.start === statement.head.end || source.slice(statement.head) === '=');
    if (isOdd || (statement.error && !isText)) skipped.add(source.lineOf(statement.start));
  }
  for (const comment of syntax.comments) {
    if (comment.marker === '#' || comment.marker === '//')
      comments.set(source.lineOf(comment.start), source.slice(comment).trimEnd());
    else for (let line = source.lineOf(comment.start); line <= source.lineOf(comment.end); line++) skipped.add(line);
  }
  const result: Row[][] = [[]];
  for (let line = 0; line < source.lineCount; line++) {
    if (!skipped.has(line))
      result[result.length - 1].push({ line, statement: statements.get(line), comment: comments.get(line) ?? '' });
    if (source.lineText(line).trim() === '') result.push([]);
  }
  return result;
}

function formatParagraph(
  rows: readonly Row[],
  source: SourceText,
  { tabSize, insertSpaces }: FormatOptions,
): TextEdit[] {
  const indent = insertSpaces ? ' '.repeat(tabSize) : '\t';
  const widthOf = (text: string): number => text.replace(/^\t/, ' '.repeat(tabSize)).length;
  const widest = (widths: number[]): number => widths.reduce((a, b) => Math.max(a, b), 0);
  const labelsOf = ({ labels }: Statement): string => labels.map(({ text }) => `${text}:`).join(' ');
  const instructions = rows.flatMap(({ statement }) => (statement?.head ? [statement] : []));
  const mnemonicWidth = widest(
    instructions.map(({ head, rest }) =>
      rest.length > 0 && !head?.text.startsWith('.') ? (head?.text.length ?? 0) : 0,
    ),
  );
  const labelWidth = widest(instructions.map((statement) => labelsOf(statement).length));
  const margin = labelWidth < tabSize ? indent : ' '.repeat(labelWidth + 1);

  const codes = rows.map(({ statement }) => {
    if (!statement?.head) return statement ? labelsOf(statement) : '';
    const lead = statement.labels.length > 0 ? labelsOf(statement).padEnd(widthOf(margin)) : margin;
    return `${lead}${statement.head.text.padEnd(mnemonicWidth)} ${operandText(statement.rest)}`.trimEnd();
  });
  const commentColumn = Math.max(
    COMMENT_COLUMN,
    widest(codes.map((text, index) => (rows[index].comment ? widthOf(text) + 1 : 0))),
  );
  return rows.flatMap(({ line, comment }, index) => {
    const [old, code] = [source.lineText(line), codes[index]];
    // A comment on its own stays at the margin, with the code, or in the column of comments, whichever it is nearest.
    const column = widthOf(old) - old.trimStart().length;
    const lead = code
      ? code + ' '.repeat(Math.max(1, commentColumn - widthOf(code)))
      : column === 0
        ? ''
        : column > 4 * tabSize
          ? ' '.repeat(commentColumn)
          : margin;
    const text = comment ? lead + comment : code;
    return text === old ? [] : [{ span: source.lineSpan(line), text }];
  });
}

/** Tokens, with whether a blank precedes each where that can matter. The assembler sees nothing else. */
function essence(text: string): string {
  const { lines } = lex(new ProblemList(new SourceText('', text)));
  const isFree = (tokens: Token[], index: number): boolean =>
    index === 0 || [tokens[index - 1].text, tokens[index].text].some((part) => ',:'.includes(part));
  return lines
    .map((tokens) =>
      tokens
        .map((token, index) =>
          isFree(tokens, index) || tokens[index - 1].end < token.start ? ` ${token.text}` : token.text,
        )
        .join(''),
    )
    .join('\n');
}

/** Aligns mnemonics, operands and comments within each paragraph. An edit that would change a token is not made. */
export function format(program: Program, options: FormatOptions): TextEdit[] {
  const { source } = program;
  const edits = paragraphs(program).flatMap((rows) => formatParagraph(rows, source, options));
  const safe = edits.filter(({ span, text }) => essence(text) === essence(source.slice(span)));
  return essence(applyEdits(source.text, safe)) === essence(source.text) ? safe : [];
}
