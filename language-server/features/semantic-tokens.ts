import { type SemanticTokens, SemanticTokensBuilder } from 'vscode-languageserver';
import { csrNamed } from '../../base/isa/csrs';
import type { Span } from '../../base/text/source-text';
import { GNU_DIALECT } from '../../toolchain/assembler/dialect';
import { formsOf } from '../../toolchain/assembler/instructions/forms';
import { registerOf } from '../../toolchain/assembler/instructions/match-form';
import type { Program } from '../../toolchain/assembler/program';
import type { AssemblySymbol } from '../../toolchain/assembler/symbols/symbol-table';
import { nameOf } from '../../toolchain/assembler/syntax/tree';

const TYPES = ['keyword', 'macro', 'variable', 'property', 'function', 'namespace', 'enumMember'] as const;
type TokenType = (typeof TYPES)[number];

export const TOKEN_LEGEND = { tokenTypes: [...TYPES], tokenModifiers: ['declaration'] };

const SYMBOL_TYPES: Record<AssemblySymbol['kind'], TokenType> = {
  label: 'function',
  program: 'namespace',
  device: 'enumMember',
  constant: 'enumMember',
  macro: 'macro',
};

/** What the grammar cannot know: which names are labels, programs or devices, and which mnemonics are expanded. */
export function semanticTokens({ source, symbols, code }: Program): SemanticTokens {
  const tokens = new Map<number, { span: Span; type: TokenType; modifiers: number }>();
  const add = (span: Span, type: TokenType, modifiers = 0): void =>
    void tokens.set(span.start, { span, type, modifiers });
  for (const { head, form, syntax } of code) {
    const known = form ?? formsOf(head.text, GNU_DIALECT).at(0);
    if (known) add(head, known.pseudo ? 'macro' : 'keyword');
    for (const operand of syntax.operands) {
      if (registerOf(operand) !== undefined) add(operand.expression, 'variable');
      else if (csrNamed(nameOf(operand) ?? '')) add(operand.expression, 'property');
    }
  }
  for (const { span, symbol } of symbols.references) add(span, SYMBOL_TYPES[symbol.kind]);
  for (const { span, kind } of symbols.definitions) add(span, SYMBOL_TYPES[kind], 1);

  const builder = new SemanticTokensBuilder();
  for (const { span, type, modifiers } of [...tokens.values()].sort((a, b) => a.span.start - b.span.start)) {
    const { line, character } = source.positionAt(span.start);
    builder.push(line, character, span.end - span.start, TYPES.indexOf(type), modifiers);
  }
  return { data: builder.build().data };
}
