import { type CompletionItem, CompletionItemKind, InsertTextFormat } from 'vscode-languageserver';
import type { FileAnalysis, FileUse } from '../../analysis/lints/file-analysis';
import { factsOf } from '../../base/board/boards';
import { DEFAULT_PORTS, PORTS } from '../../base/board/course-board';
import { hex } from '../../base/isa/numbers';
import { REGISTERS } from '../../base/isa/registers';
import { isError } from '../../base/text/problems';
import type { Span } from '../../base/text/source-text';
import SNIPPETS from './snippets.json';
import type { Dialect } from '../../toolchain/assembler/dialect';
import { DIRECTIVES } from '../../toolchain/assembler/syntax/directives';
import { formsOf, isPortable, kindOf, mnemonicsOf, type Role } from '../../toolchain/assembler/instructions/forms';
import type { AssemblySymbol } from '../../toolchain/assembler/symbols/symbol-table';
import { type Cursor, cursorAt } from './cursor';
import { rangeOf } from './ranges';
import { serviceItems } from './services';

/** Tab accepts, so someone who types `li`, Tab and `t0` must get a blank between them. */
function mnemonicItems(dialect: Dialect, endsLine: boolean): CompletionItem[] {
  const items = mnemonicsOf(dialect).map((mnemonic) => {
    const forms = formsOf(mnemonic, dialect);
    const form = forms.find(isPortable) ?? forms[0];
    const documentation =
      isPortable(form) || !dialect.isCourse ? form.title : `${form.title}. The course's assembler does not know it.`;
    return {
      portable: isPortable(form),
      item: {
        label: mnemonic,
        kind: CompletionItemKind.Keyword,
        detail: form.syntax,
        documentation,
        insertText: endsLine && form.roles.length > 0 ? `${mnemonic} ` : mnemonic,
      },
    };
  });
  return items
    .sort((a, b) => Number(b.portable) - Number(a.portable) || a.item.label.localeCompare(b.item.label))
    .map(({ item }) => item);
}

function snippetItems(): CompletionItem[] {
  return Object.entries(SNIPPETS).map(([detail, { prefix, description, body }]) => ({
    label: prefix,
    kind: CompletionItemKind.Snippet,
    detail,
    documentation: description,
    insertText: body.join('\n'),
    insertTextFormat: InsertTextFormat.Snippet,
  }));
}

function registerItems(): CompletionItem[] {
  const kind = CompletionItemKind.Variable;
  return [
    ...REGISTERS.map(({ name, number, role }) => ({ label: name, kind, detail: `x${number}`, documentation: role })),
    ...REGISTERS.map(({ name, number, role }) => ({ label: `x${number}`, kind, detail: name, documentation: role })),
  ];
}

function csrItems(dialect: Dialect): CompletionItem[] {
  return dialect.isa().csrs.map(({ name, number, summary }) => ({
    label: name,
    kind: CompletionItemKind.Property,
    detail: `CSR ${hex(number)}`,
    documentation: summary,
  }));
}

const SYMBOL_KINDS: Record<AssemblySymbol['kind'], CompletionItemKind> = {
  label: CompletionItemKind.Function,
  program: CompletionItemKind.Module,
  device: CompletionItemKind.Constant,
  constant: CompletionItemKind.Constant,
  macro: CompletionItemKind.Method,
};

/** A lone file with no `ecall` yet may be the start of a kernel, and naming a device would make it one. */
function devicesToCome({ project, program }: FileUse): Pick<AssemblySymbol, 'name' | 'kind' | 'address'>[] {
  const isUndecided =
    project.standalone && !factsOf(project.config).hasKernel && !/\becall\b/i.test(program.source.text);
  return isUndecided ? PORTS.map((name) => ({ kind: 'device', name, address: DEFAULT_PORTS[name] })) : [];
}

function symbolItems({ uses }: FileAnalysis, kinds: readonly AssemblySymbol['kind'][]): CompletionItem[] {
  const symbols = new Map(
    uses.flatMap(({ program }) => program.symbols.visible.map((symbol) => [symbol.name, symbol] as const)),
  );
  return [...devicesToCome(uses[0]), ...symbols.values()]
    .filter(({ kind }) => kinds.includes(kind))
    .sort((a, b) => Number(b.kind === 'label') - Number(a.kind === 'label'))
    .map(({ name, kind, address }) => ({
      label: name,
      kind: SYMBOL_KINDS[kind],
      detail: `${kind} ${hex(address)}`,
    }));
}

const ANY_VALUE = ['label', 'program', 'device', 'constant'] as const;

function macroAndDirectiveItems({ uses }: FileAnalysis): CompletionItem[] {
  const macros = uses[0].program.symbols.definitions.filter(({ kind }) => kind === 'macro');
  return [
    ...macros.map(({ name }) => ({ label: name, kind: SYMBOL_KINDS.macro, detail: 'macro' })),
    ...[...DIRECTIVES.values()].map(({ name, syntax, summary }) => ({
      label: name,
      kind: CompletionItemKind.Keyword,
      detail: syntax,
      documentation: summary,
    })),
  ];
}

function operandItems(analysis: FileAnalysis, cursor: Cursor & { at: 'operand' }): CompletionItem[] {
  if (cursor.insideExpression) return symbolItems(analysis, ANY_VALUE);
  if (cursor.isMacroCall) return [...symbolItems(analysis, ANY_VALUE), ...registerItems()];
  if (cursor.afterParenthesis) return cursor.forms.length > 0 ? registerItems() : [];
  // In `lw t0, (t1)` the register comes only after the parenthesis.
  const roles = new Set<Role>(
    cursor.forms
      .filter(({ syntax }) => !(cursor.index === 1 && syntax.includes(', (')))
      .map((form) => form.roles[cursor.index]),
  );
  const kinds = new Set([...roles].map(kindOf));
  return [
    ...serviceItems(analysis.uses[0], cursor.destination),
    ...(kinds.has('csr') ? csrItems(analysis.uses[0].project.config.dialect) : []),
    ...(kinds.has('label') ? symbolItems(analysis, roles.has('address') ? ANY_VALUE : ['label', 'program']) : []),
    ...(kinds.has('number') && !roles.has('address') ? symbolItems(analysis, ['constant']) : []),
    ...(kinds.has('register') ? registerItems() : []),
  ];
}

/** Whether the word at the cursor is whole, and ends a line that lacks nothing. */
function endsCompleteLine({ source, uses }: FileAnalysis, word: Span, items: readonly CompletionItem[]): boolean {
  const line = source.lineSpan(source.lineOf(word.start));
  const typed = source.slice(word).toLowerCase();
  return (
    /^\)?\s*(#|\/\/|$)/.test(source.text.slice(word.end, line.end)) &&
    (/^\d/.test(typed) || items.some(({ label }) => label.toLowerCase() === typed)) &&
    !uses[0].program.problems.some(
      (problem) =>
        isError(problem) &&
        problem.source.path === source.path &&
        problem.span.start >= line.start &&
        problem.span.start <= line.end,
    )
  );
}

/** Offers only what can stand at the cursor, the likeliest first. */
export function complete(analysis: FileAnalysis, offset: number, withSnippets: boolean): CompletionItem[] {
  const { source, uses } = analysis;
  const cursor = cursorAt(uses[0].file, offset);
  if (cursor.at === 'nothing') return [];
  const range = rangeOf(source, { start: cursor.word.start, end: offset });
  const endsLine = offset === source.lineSpan(source.lineOf(offset)).end;
  const items =
    cursor.at === 'mnemonic'
      ? [
          ...mnemonicItems(uses[0].project.config.dialect, endsLine),
          ...macroAndDirectiveItems(analysis),
          ...(withSnippets ? snippetItems() : []),
        ]
      : operandItems(analysis, cursor);
  if (offset === cursor.word.end && endsCompleteLine(analysis, cursor.word, items)) return [];
  return items.map((item, index) => ({
    ...item,
    sortText: String(index).padStart(5, '0'),
    textEdit: { range, newText: item.insertText ?? item.label },
  }));
}
