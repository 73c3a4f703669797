import type { Span } from '../../base/text/source-text';
import { directiveOf, isDirective } from '../../toolchain/assembler/syntax/directives';
import { type Form, formsOf } from '../../toolchain/assembler/instructions/forms';
import { fitsRole, registerOf } from '../../toolchain/assembler/instructions/match-form';
import type { Program } from '../../toolchain/assembler/program';
import type { Operand } from '../../toolchain/assembler/syntax/tree';

/** What is being typed at the cursor. `word` is the name there, which may be empty. */
export type Cursor =
  | { readonly at: 'nothing' }
  | { readonly at: 'mnemonic'; readonly word: Span }
  | {
      readonly at: 'operand';
      readonly word: Span;
      readonly index: number;
      /** The register that an `li` or its like is about to set. */
      readonly destination?: number;
      /** The forms that the operands before the cursor fit. */
      readonly forms: readonly Form[];
      readonly afterParenthesis: boolean;
      readonly insideExpression: boolean;
      readonly isMacroCall: boolean;
    };

function wordAround({ source }: Program, offset: number): Span {
  const line = source.lineSpan(source.lineOf(offset));
  const before = /(?:[\p{L}\p{N}_.$@][\p{L}\p{N}_.$@-]*)?$/u.exec(
    source.text.slice(Math.max(line.start, offset - 200), offset),
  );
  const after = /^[\p{L}\p{N}_.$@]*/u.exec(source.text.slice(offset, line.end));
  return { start: offset - (before?.[0].length ?? 0), end: offset + (after?.[0].length ?? 0) };
}

/** Whether the operand after these is all that the destination gets. */
export function loadsNumber(mnemonic: string, before: readonly Operand[]): boolean {
  if (/^li$/i.test(mnemonic)) return before.length === 1;
  return /^(addi|ori)$/i.test(mnemonic) && before.length === 2 && registerOf(before[1]) === 0;
}

export function cursorAt(program: Program, offset: number): Cursor {
  const { source, syntax, symbols } = program;
  const inComment = syntax.comments.some(
    ({ start, end, marker }) => start < offset && (offset < end || (offset === end && marker !== '/*')),
  );
  if (inComment) return { at: 'nothing' };

  const word = wordAround(program, offset);
  const lineStart = source.lineSpan(source.lineOf(offset)).start;
  const statement = syntax.statements.findLast(({ start }) => lineStart <= start && start <= offset);
  // A label's colon belongs to it.
  if (statement?.labels.some(({ start, end }) => start <= offset && offset <= end + 1)) return { at: 'nothing' };
  const isQuoted = statement?.rest.some(
    ({ kind, start, end }) => (kind === 'string' || kind === 'character') && start < offset && offset <= end,
  );
  if (isQuoted || /['"]\\?$/.test(source.text.slice(lineStart, word.start))) return { at: 'nothing' };
  const head = statement?.head;
  if (!head || offset <= head.end || source.text.slice(statement.end, offset).includes(';'))
    return { at: 'mnemonic', word };
  const takesValues = ['constant', 'repeat', 'if', 'export', 'numbers', 'space', 'fill', 'align', 'origin'].includes(
    directiveOf(head)?.kind ?? '',
  );
  if (isDirective(head) && !takesValues) return { at: 'nothing' };

  const lead = source.text.slice(head.end, word.start).trimEnd();
  const isMacroCall = symbols.references.some(
    ({ span, symbol }) => symbol.kind === 'macro' && span.start === head.start,
  );
  const insideExpression = takesValues || /[-+*/&|^~<>]$|%(pcrel_)?(hi|lo)\($/.test(lead);
  const earlier = statement.operands.filter(({ expression }) => expression.end <= word.start);
  const isLabel = (name: string): boolean => symbols.find(name) !== undefined;
  const all = formsOf(head.text, program.files[0].dialect).filter(({ roles }) => roles.length > earlier.length);
  const fitting = all.filter(({ roles }) =>
    earlier.every((operand, index) => fitsRole(operand, roles[index], isLabel)),
  );
  const forms = fitting.length > 0 ? fitting : all;
  return {
    at: 'operand',
    word,
    index: earlier.length,
    destination: loadsNumber(head.text, earlier) ? registerOf(earlier[0]) : undefined,
    isMacroCall,
    forms,
    afterParenthesis: lead.endsWith('(') && !insideExpression,
    insideExpression,
  };
}
