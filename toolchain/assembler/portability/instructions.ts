import { csrNumbered } from '../../../base/isa/csrs';
import { hex } from '../../../base/isa/numbers';
import { quoted } from '../../../base/support/wording';
import { type Fix, type ProblemList, replaceWith } from '../../../base/text/problems';
import { dependsOnLayout } from '../symbols/constants';
import { type Form, kindOf, type Role } from '../instructions/forms';
import type { CodeStatement } from '../program';
import { rewriteInstruction } from '../instructions/rewrite';
import type { SymbolTable } from '../symbols/symbol-table';
import { type Expression, namesIn } from '../syntax/tree';
import { addressPairFixes } from './address-pairs';
import { REFUSES } from './text';

interface Context {
  readonly statement: CodeStatement;
  readonly form: Form;
  readonly values: readonly number[];
  readonly symbols: SymbolTable;
  readonly problems: ProblemList;
  readonly addressPairs: ReadonlyMap<Expression, Fix>;
}

/** Decimal with an optional sign, or hex without one. */
function isPlainNumber(expression: Expression): boolean {
  if (expression.kind === 'number') return /^(\d+|0x.*)$/i.test(expression.text);
  if (expression.kind !== 'unary' || (expression.operator !== '-' && expression.operator !== '+')) return false;
  const { operand } = expression;
  return operand.kind === 'number' && /^\d+$/.test(operand.text) && operand.start === expression.start + 1;
}

function isPlainName(expression: Expression, { symbols }: Context): boolean {
  return expression.kind === 'name' && expression.name !== '.' && symbols.find(expression.name)?.kind !== 'constant';
}

function numberText(value: number, role: Role): string {
  return role === 'imm20' || role === 'address' || Math.abs(value) > 4095 ? hex(value) : String(value);
}

function operandText({ statement, problems }: Context, index: number): string {
  return problems.source.slice(statement.syntax.operands[index].expression);
}

function rewrite({ statement, problems }: Context, lines: readonly string[]): Fix {
  return rewriteInstruction(problems.source, statement.head, statement.syntax, lines);
}

function courseLines(context: Context, spelling: readonly string[]): string[] {
  const { form, values, statement } = context;
  const isFarJump = form.mnemonic === 'call' || form.mnemonic === 'tail';
  const isNear = isFarJump && Math.abs((values[0] - statement.address) | 0) < 2 ** 19;
  const templates = isNear ? [form.mnemonic === 'call' ? 'jal ra, target' : 'j target'] : spelling;
  return templates.map((template) =>
    template.replace(/(?<=[ (])\w+/g, (word) => {
      const index = form.roles.indexOf(word as Role);
      return index < 0 ? word : operandText(context, index);
    }),
  );
}

/** `li` takes only numbers and `la` only names, so the fix may change the mnemonic too. */
function loadFix(context: Context, expression: Expression): Fix | undefined {
  const { values, symbols, problems, form } = context;
  const register = operandText(context, 0);
  const load = (operand: string, mnemonic: string): string => `${mnemonic} ${register}, ${operand}`;
  if (isPlainName(expression, context)) return rewrite(context, [load(operandText(context, 1), 'la')]);
  if (isPlainNumber(expression)) return rewrite(context, [load(operandText(context, 1), 'li')]);
  if (!dependsOnLayout(expression, symbols)) {
    const named =
      namesIn(expression).length > 0
        ? symbols.predefined.find(({ address }) => address === values[1] >>> 0)
        : undefined;
    return rewrite(context, [named ? load(named.name, 'la') : load(numberText(values[1], form.roles[1]), 'li')]);
  }
  if (expression.kind !== 'binary' || expression.left.kind !== 'name' || dependsOnLayout(expression.right, symbols))
    return undefined;
  const base = isPlainName(expression.left, context)
    ? symbols.find(expression.left.name, context.statement.order)
    : undefined;
  const offset = (values[1] - (base?.address ?? 0)) | 0;
  if (!base || !'+-'.includes(expression.operator) || Math.abs(offset) > 2047) return undefined;
  return rewrite(context, [
    load(problems.source.slice(expression.left), 'la'),
    `addi ${register}, ${register}, ${offset}`,
  ]);
}

/** For a value that nothing but a number can stand for. */
function freeze(context: Context, index: number): Fix {
  const { statement, form, values } = context;
  const number = numberText(values[index], form.roles[index]);
  const isLoad = form.mnemonic === 'li' || form.mnemonic === 'la';
  const { edits } = isLoad
    ? rewrite(context, [`li ${operandText(context, 0)}, ${number}`])
    : replaceWith(statement.syntax.operands[index].expression, number);
  return { title: `Change to its present value, ${number}`, edits, freezesAddress: true };
}

function checkOperand(context: Context, role: Role, index: number): void {
  const { statement, form, values, symbols, problems } = context;
  const { expression } = statement.syntax.operands[index];
  const warn = (rule: string, fix: Fix | undefined): void =>
    problems.add('nonportable-operand', expression, `${REFUSES} ${quoted(operandText(context, index))}: ${rule}.`, fix);

  if (kindOf(role) === 'register') {
    const name = expression.kind === 'name' ? expression.name : '';
    if (name !== operandText(context, index))
      warn('it has no other names for registers', replaceWith(expression, name));
  } else if (role === 'csr') {
    const name = csrNumbered(values[index])?.name;
    if (!isPlainName(expression, context))
      warn('it knows CSRs only by name', name ? replaceWith(expression, name) : undefined);
  } else if (role === 'target') {
    if (isPlainName(expression, context) || isPlainNumber(expression)) return;
    const distance = (values[index] - statement.address) | 0;
    const fix = replaceWith(expression, String(distance), `Change to the offset ${distance}`);
    warn('a target is one label or one number', { ...fix, freezesAddress: true });
  } else if (form.mnemonic === 'la') {
    if (!isPlainName(expression, context))
      warn("'la' takes one label, and 'li' one number", loadFix(context, expression) ?? freeze(context, index));
  } else if (!isPlainNumber(expression)) {
    const rule = 'it takes a decimal number, or a hex number without a sign';
    if (form.mnemonic === 'li')
      warn(
        isPlainName(expression, context) ? "a label is loaded with 'la'" : rule,
        loadFix(context, expression) ?? freeze(context, index),
      );
    else if (dependsOnLayout(expression, symbols))
      warn(rule, context.addressPairs.get(expression) ?? freeze(context, index));
    else warn(rule, replaceWith(expression, numberText(values[index], role)));
  }
}

function checkStatement(context: Context): void {
  const {
    form,
    problems,
    statement: { head, syntax },
  } = context;
  const spelling = form.pseudo?.courseSpelling;
  if (spelling) {
    const lines = courseLines(context, spelling);
    const message = `${REFUSES} '${form.syntax}'. Write ${lines.map(quoted).join(' and ')}.`;
    problems.add('nonportable-instruction', { start: head.start, end: syntax.end }, message, rewrite(context, lines));
    return;
  }
  form.roles.forEach((role, index) => {
    if (kindOf(role) !== 'fence') checkOperand(context, role, index);
  });
}

export function checkInstructionPortability(
  code: readonly CodeStatement[],
  symbols: SymbolTable,
  problems: ProblemList,
): void {
  const addressPairs = addressPairFixes(code, problems.source);
  for (const statement of code) {
    const { form, values } = statement;
    if (form && values) checkStatement({ statement, form, values, symbols, problems, addressPairs });
  }
}
