import type { Fix } from '../../../base/text/problems';
import type { SourceText } from '../../../base/text/source-text';
import type { Token } from '../syntax/lexer';
import type { Operand, Statement } from '../syntax/tree';

/** A line ending and the indentation for another instruction below the one at `offset`. */
export function lineBreakAt(source: SourceText, offset: number): string {
  const indentation = /^[ \t]*/.exec(source.lineText(source.lineOf(offset)))?.[0];
  return source.newline + (indentation || '    ');
}

/** Replaces an instruction with others, keeping its labels and comment. */
export function rewriteInstruction(
  source: SourceText,
  head: Token,
  statement: Statement,
  lines: readonly string[],
): Fix {
  const span = { start: head.start, end: statement.end };
  const title = `Change to ${lines.map((line) => `'${line}'`).join(' and ')}`;
  return { title, edits: [{ span, text: lines.join(lineBreakAt(source, head.start)) }] };
}

export function swapOperands(source: SourceText, first: Operand, second: Operand): Fix {
  const edits = [
    { span: first.expression, text: source.slice(second.expression) },
    { span: second.expression, text: source.slice(first.expression) },
  ];
  return { title: 'Swap the operands', edits };
}
