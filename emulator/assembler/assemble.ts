import { findInstruction } from '../isa/instructions';
import { registerNumber } from '../isa/registers';
import { ProblemList, replaceWith } from '../text/problems';
import { type SourceText, spanning } from '../text/source-text';
import { checkDirective } from './directives';
import { expand } from './expand';
import { explainUnknownMnemonic } from './explain-mnemonic';
import { explainMismatch } from './explain-operands';
import { type Form, formsOf } from './forms';
import type { Token } from './lexer';
import { matchForm } from './match-form';
import { operandValue } from './operand-values';
import { parse } from './parser';
import { checkInstructionPortability } from './portability/instructions';
import { checkLabelPortability } from './portability/labels';
import { checkTextPortability } from './portability/text';
import type { CodeStatement, Program } from './program';
import { withoutIgnored } from './suppression';
import { type PredefinedSymbol, SymbolTable } from './symbols';
import { isDirective, type Statement } from './syntax';

export interface AssemblyOptions {
  readonly address: number;
  readonly predefined: readonly PredefinedSymbol[];
  /** The edition of the course whose assembler to warn about; none if absent. */
  readonly portableTo?: number;
}

interface PlacedStatement {
  readonly syntax: Statement;
  readonly head: Token;
  readonly address: number;
  readonly form?: Form;
  readonly size: number;
}

function chooseForm(
  head: Token,
  statement: Statement,
  isLabel: (name: string) => boolean,
  problems: ProblemList,
): Form | undefined {
  const { operands, rest } = statement;
  const forms = formsOf(head.text);
  if (forms.length === 0) {
    explainUnknownMnemonic(head, statement, problems);
    return undefined;
  }
  if (statement.broken) return undefined;
  if (operands.length > 0 && findInstruction(forms[0].mnemonic)?.format === 'bare') {
    const hint = forms[0].mnemonic === 'ecall' ? ' The number of a system call goes in a7.' : '';
    const fix = replaceWith({ start: head.end, end: statement.end }, '', 'Remove the operands');
    const message = `'${head.text}' takes no operands; these are ignored.${hint}`;
    problems.add('ignored-operands', spanning(rest[0], statement), message, fix);
    return forms[0];
  }
  const form = matchForm(forms, operands, isLabel);
  if (!form) explainMismatch({ head, operands, isLabel, problems });
  return form;
}

/** Gives every label and instruction its address. No size depends on a value, so one pass settles them. */
function layOut(
  statements: readonly Statement[],
  start: number,
  symbols: SymbolTable,
  problems: ProblemList,
): PlacedStatement[] {
  const labelNames = new Set<string>();
  for (const { labels } of statements) for (const { text } of labels) labelNames.add(text.toLowerCase());
  const isLabel = (name: string): boolean => labelNames.has(name.toLowerCase()) || symbols.find(name) !== undefined;
  const placed: PlacedStatement[] = [];
  let address = start;
  for (const syntax of statements) {
    const { head, labels } = syntax;
    for (const label of labels) symbols.define(label, address, problems);
    if (!head) continue;
    if (isDirective(head)) {
      checkDirective(head, syntax, problems);
      continue;
    }
    const form = chooseForm(head, syntax, isLabel, problems);
    const size = (form ?? formsOf(head.text).at(0))?.steps.length ?? 1;
    placed.push({ syntax, head, address, form, size });
    address = (address + 4 * size) >>> 0;
  }
  return placed;
}

function encodeStatement(placed: PlacedStatement, symbols: SymbolTable, problems: ProblemList): CodeStatement {
  const { syntax, head, address, form, size } = placed;
  const line = problems.source.lineOf(head.start);
  if (form) {
    const scope = { symbols, problems, address, form, head, statement: syntax };
    const values = form.roles.map((role, index) => operandValue(syntax.operands[index], role, scope));
    if (values.every((value) => value !== undefined)) {
      return { syntax, head, line, address, form, values, words: expand(form, values, address) };
    }
  }
  // The labels in a statement that makes no sense can still be found and renamed.
  for (const token of form ? [] : syntax.rest) {
    const symbol = registerNumber(token.text) === undefined ? symbols.find(token.text, token.start) : undefined;
    if (symbol) symbols.references.push({ span: token, symbol });
  }
  return { syntax, head, line, address, form, words: new Array<number>(size).fill(0) };
}

/** Assembles one file and reports everything that is wrong with it. */
export function assemble(source: SourceText, { address, predefined, portableTo }: AssemblyOptions): Program {
  const problems = new ProblemList(source, portableTo !== undefined);
  const symbols = new SymbolTable(predefined);
  const syntax = parse(
    problems,
    predefined.map(({ name }) => name),
  );
  const code = layOut(syntax.statements, address, symbols, problems).map((placed) =>
    encodeStatement(placed, symbols, problems),
  );
  if (portableTo !== undefined) {
    checkTextPortability(syntax, portableTo, problems);
    checkLabelPortability(syntax, symbols, problems);
    checkInstructionPortability(code, symbols, problems);
  }
  const words: number[] = [];
  for (const statement of code) words.push(...statement.words);
  return {
    source,
    address,
    words,
    code,
    syntax,
    symbols,
    problems: withoutIgnored(problems.sorted(), source, syntax.comments),
  };
}
