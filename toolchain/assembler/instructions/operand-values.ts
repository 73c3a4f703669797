import { hex, signExtend } from '../../../base/isa/numbers';
import { didYouMean, grouped, nearestName, quoted } from '../../../base/support/wording';
import { type Fix, replaceWith } from '../../../base/text/problems';
import { evaluate, type Scope, toWord } from '../symbols/evaluate';
import { type Form, kindOf, type Role } from './forms';
import type { Token } from '../syntax/lexer';
import { fenceNumberOf, registerOf } from './match-form';
import { rewriteInstruction } from './rewrite';
import { type Expression, nameOf, namesIn, type Operand, type Statement } from '../syntax/tree';

export interface OperandScope extends Scope {
  readonly form: Form;
  readonly head: Token;
  readonly statement: Statement;
}

const FIELDS: Partial<Record<Role, { bits: number; signed: boolean }>> = {
  imm: { bits: 12, signed: true },
  offset: { bits: 12, signed: true },
  shamt: { bits: 5, signed: false },
  imm20: { bits: 20, signed: false },
};

function operandTexts({ statement, problems }: OperandScope): string[] {
  return statement.operands.map(({ expression }) => problems.source.slice(expression));
}

function rewrite(scope: OperandScope, lines: string[]): Fix {
  return rewriteInstruction(scope.problems.source, scope.head, scope.statement, lines);
}

function cutToField(value: bigint, role: Role, expression: Expression, { problems }: Scope): number {
  const word = toWord(value);
  const { bits, signed } = FIELDS[role] ?? { bits: 32, signed: true };
  const kept = signed ? signExtend(word, bits) : word & ((1 << bits) - 1);
  // 0xfffffff0 is another spelling of -16, so it fits wherever -16 does.
  if (kept === word && value >= -(2n ** 31n) && value < 2n ** 32n) return kept;
  const range = signed ? `${-(2 ** (bits - 1))} to ${2 ** (bits - 1) - 1}` : `0 to ${2 ** bits - 1}`;
  const field = bits === 32 ? '32 bits' : `${bits} bits (${range})`;
  const shown = bits === 20 ? hex(kept) : String(kept);
  const advice = bits === 12 ? " For the full value, load it into a register with 'li'." : '';
  const message = `${quoted(problems.source.slice(expression))} does not fit in ${field} and becomes ${shown}.${advice}`;
  problems.add('immediate-truncated', expression, message, replaceWith(expression, shown, `Write it as ${shown}`));
  return kept;
}

function explainUnknownCsr(name: string, expression: Expression, scope: OperandScope): void {
  const { symbols, problems, form, unit } = scope;
  const symbol = symbols.find(name);
  if (symbol?.kind === 'device') {
    const [register] = operandTexts(scope);
    const load = [`la ${register}, ${symbol.name}`, `lw ${register}, 0(${register})`];
    const message = `${symbol.name} is memory-mapped, not a CSR. Load its address with 'la', then use 'lw' or 'sw'.`;
    problems.add('unknown-csr', expression, message, form.mnemonic === 'csrr' ? rewrite(scope, load) : undefined);
  } else if (/^(fcsr|frm|fflags)$/i.test(name)) {
    problems.add('unknown-csr', expression, `${quoted(name)} is for floating point, which this machine lacks.`);
  } else if (unit.dialect.isa().isStandard && /^s(status|tvec|epc|cause|tval|scratch|i[ep]|counteren)$/i.test(name)) {
    problems.add('unknown-csr', expression, `${quoted(name)} is for supervisor mode, which RV Lab's virt board lacks.`);
  } else if (
    !unit.dialect.isa().isStandard &&
    /^(pmp(cfg|addr)\d+|s(atp|status|tvec|epc|cause|tval|scratch|i[ep])|u(status|tvec|epc|cause|tval|scratch|i[ep]))$/i.test(
      name,
    )
  ) {
    const message = `This machine has no CSR ${quoted(name)}: it has no memory protection, and only machine mode handles traps.`;
    problems.add('unknown-csr', expression, message);
  } else {
    const nearest = nearestName(
      name,
      unit.dialect.isa().csrs.map((csr) => csr.name),
    );
    const fix = nearest === undefined ? undefined : replaceWith(expression, nearest);
    problems.add('unknown-csr', expression, `There is no CSR ${quoted(name)}.${didYouMean(nearest)}`, fix);
  }
}

function csrValue(operand: Operand, scope: OperandScope): number | undefined {
  const [name, { csrNamed }] = [nameOf(operand), scope.unit.dialect.isa()];
  if (name !== undefined && (csrNamed(name) || scope.symbols.find(name)?.kind !== 'constant')) {
    const csr = csrNamed(name);
    if (!csr) explainUnknownCsr(name, operand.expression, scope);
    return csr?.number;
  }
  const value = evaluate(operand.expression, scope);
  if (value === undefined) return undefined;
  if (value >= 0n && value <= 0xfffn) return Number(value);
  scope.problems.add('unknown-csr', operand.expression, 'A CSR number is between 0 and 0xfff.');
  return undefined;
}

function csrImmediate(value: bigint, expression: Expression, scope: OperandScope): number | undefined {
  if (value >= 0n && value <= 31n) return Number(value);
  const texts = operandTexts(scope);
  const mnemonic = scope.form.mnemonic.replace(/i$/, '');
  // An instruction that writes a register may use it for the constant; otherwise one has to be borrowed.
  const writesRegister = scope.form.roles[0] === 'rd' && registerOf(scope.statement.operands[0]) !== 0;
  const register = writesRegister ? texts[0] : 't0';
  const fix = rewrite(scope, [
    `li ${register}, ${texts.at(-1)}`,
    `${mnemonic} ${[...texts.slice(0, -1), register].join(', ')}`,
  ]);
  const message = `A CSR instruction's constant is 0 to 31, and ${quoted(texts[texts.length - 1])} is not. Load it with 'li' and use '${mnemonic}' with that register.`;
  const title = writesRegister ? fix.title : `${fix.title} (overwrites t0)`;
  scope.problems.add('csr-immediate-range', expression, message, { ...fix, title });
  return undefined;
}

/** A label is a place; a bare number is a distance from the instruction. */
function targetAddress(
  value: bigint,
  expression: Expression,
  { form, address, problems }: OperandScope,
): number | undefined {
  const distance = namesIn(expression).length > 0 ? toWord(value - BigInt(address)) : toWord(value);
  const { format } = form.steps[form.steps.length - 1].spec;
  const reach = format === 'branch' ? 2 ** 12 : format === 'jal' ? 2 ** 20 : Infinity;
  if (distance < -reach || distance >= reach) {
    const limit =
      format === 'branch'
        ? "a branch reaches 4 KiB. Branch the other way over a 'j'"
        : "a jump reaches 1 MiB. Load the address with 'la' and use 'jr' or 'jalr'";
    problems.add(
      'target-out-of-range',
      expression,
      `This target is ${grouped(Math.abs(distance))} bytes away, and ${limit}.`,
    );
    return undefined;
  }
  if (distance & 1) {
    problems.add(
      'target-misaligned',
      expression,
      `This target is ${distance} bytes away; an odd distance cannot be encoded.`,
    );
    return undefined;
  }
  return (address + distance) >>> 0;
}

function fenceBits(letters: string): number {
  return [...letters.toLowerCase()].reduce((bits, letter) => bits | (8 >> 'iorw'.indexOf(letter)), 0);
}

/** The number that an operand stands for in its role. Gives nothing after reporting an error. */
export function operandValue(operand: Operand, role: Role, scope: OperandScope): number | undefined {
  const kind = kindOf(role);
  if (kind === 'register') return registerOf(operand);
  if (kind === 'fence') return fenceNumberOf(operand) ?? fenceBits(nameOf(operand) ?? '');
  if (kind === 'csr') return csrValue(operand, scope);
  const value = evaluate(operand.expression, role === 'target' ? { isTarget: true, ...scope } : scope);
  if (value === undefined) return undefined;
  if (role === 'target') return targetAddress(value, operand.expression, scope);
  if (role === 'uimm') return csrImmediate(value, operand.expression, scope);
  return cutToField(value, role, operand.expression, scope);
}
