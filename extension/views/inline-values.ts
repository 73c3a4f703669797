import { debug, type Disposable, InlineValueEvaluatableExpression, languages, Range, type TextDocument } from 'vscode';
import { csrNamed } from '../../base/isa/csrs';
import { registerNumber } from '../../base/isa/registers';
import { ProblemList } from '../../base/text/problems';
import { SourceText } from '../../base/text/source-text';
import { NAMED_LINE_FRAME } from '../../debug-adapter/protocol/custom-protocol';
import { lex } from '../../toolchain/assembler/syntax/lexer';

const LINES_BACK = 12;

/**
 * Values are those of the present, so each register or CSR is shown once: where it was last mentioned, between the
 * label above and the line at which the machine stands.
 */
function inlineValues(document: TextDocument, stoppedLine: number): InlineValueEvaluatableExpression[] {
  const values = new Map<number | string, InlineValueEvaluatableExpression>();
  for (let line = stoppedLine; line >= Math.max(0, stoppedLine - LINES_BACK); line--) {
    const tokens = lex(new ProblemList(new SourceText('', document.lineAt(line).text))).lines.flat();
    const labelEnd = tokens.findLastIndex(({ text }) => text === ':');
    for (const { text, start, end } of tokens.slice(labelEnd + 2)) {
      const key = registerNumber(text) ?? csrNamed(text)?.name;
      if (key && !values.has(key))
        values.set(key, new InlineValueEvaluatableExpression(new Range(line, start, line, end), text));
    }
    if (labelEnd >= 0) break;
  }
  return [...values.values()];
}

export function registerInlineValues(): Disposable {
  return languages.registerInlineValuesProvider(['riscv', 'asm'], {
    provideInlineValues: (document, _visible, { stoppedLocation, frameId }) =>
      // The line that a finding names ran earlier, with other values.
      debug.activeDebugSession?.type === 'rvlab' && frameId !== NAMED_LINE_FRAME
        ? inlineValues(document, Math.min(stoppedLocation.end.line, document.lineCount - 1))
        : [],
  });
}
