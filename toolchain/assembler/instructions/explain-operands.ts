import { csrNamed } from '../../../base/isa/csrs';
import { findInstruction } from '../../../base/isa/instructions';
import { REGISTER_NAMES } from '../../../base/isa/registers';
import { count, didYouMean, nearestName, quoted } from '../../../base/support/wording';
import { type ProblemList, replaceWith } from '../../../base/text/problems';
import { spanning } from '../../../base/text/source-text';
import { type Form, formsOf, isPortable, kindOf, type OperandKind, type Role } from './forms';
import type { Token } from '../syntax/lexer';
import { fitsRole, matchForm, registerOf } from './match-form';
import { swapOperands } from './rewrite';
import { nameOf, type Operand } from '../syntax/tree';

/** A statement whose operands fit none of its mnemonic's forms. */
export interface Mismatch {
  readonly head: Token;
  readonly forms: readonly Form[];
  readonly operands: readonly Operand[];
  readonly isLabel: (name: string) => boolean;
  readonly problems: ProblemList;
}

const WANTED: Record<OperandKind, string> = {
  register: 'a register',
  csr: 'a CSR',
  number: 'a number',
  label: 'a label',
  fence: "some of the letters 'iorw'",
};

const LAST_OF_ITS_KIND: Partial<Record<string, string>> = {
  t: ' The temporaries are t0 to t6.',
  s: ' The saved registers are s0 to s11.',
  a: ' The argument registers are a0 to a7.',
  x: ' The registers are x0 to x31.',
};

function explainCsrOrder({ head, operands, problems }: Mismatch, form: Form): boolean {
  const wanted = form.roles.indexOf('csr');
  const actual = operands.findIndex((operand) => csrNamed(nameOf(operand) ?? ''));
  if (wanted < 0 || actual < 0 || actual === wanted || registerOf(operands[wanted]) === undefined) return false;
  const [first, second] = [operands[Math.min(wanted, actual)], operands[Math.max(wanted, actual)]];
  const origin = wanted === 0 ? ' The other order is a habit of RARS.' : '';
  const message = `These operands are the wrong way round: '${head.text}' is written '${form.syntax}'.${origin}`;
  problems.add(
    'csr-operand-order',
    spanning(first.expression, second.expression),
    message,
    swapOperands(problems.source, first, second),
  );
  return true;
}

/** The mnemonic that does the same with a number in place of a register, or the other way round. */
function siblingOf(mnemonic: string): string | undefined {
  const special = new Map(
    Object.entries({ sltu: 'sltiu', sltiu: 'sltu', li: 'mv', la: 'mv', mv: 'li', j: 'jr', jr: 'j' }),
  );
  const sibling = special.get(mnemonic) ?? (mnemonic.endsWith('i') ? mnemonic.slice(0, -1) : `${mnemonic}i`);
  return formsOf(sibling).length > 0 ? sibling : undefined;
}

function explainOperand(mismatch: Mismatch, form: Form, role: Role, operand: Operand): void {
  const { head, operands, isLabel, problems } = mismatch;
  const { expression } = operand;
  const name = nameOf(operand);
  const text = quoted(problems.source.slice(expression));
  const kind = kindOf(role);
  if (kind === 'register' && name !== undefined && !isLabel(name)) {
    const beyond = LAST_OF_ITS_KIND[/^([tsax])\d+$/i.exec(name)?.[1].toLowerCase() ?? ''];
    const nearest =
      beyond === undefined
        ? /^(r\d+|\$.*)$/i.test(name)
          ? nearestName(name.replace(/^(r|\$)(?=\d)/i, 'x').replace('$', ''), REGISTER_NAMES, 0)
          : nearestName(name, REGISTER_NAMES)
        : undefined;
    const hint = csrNamed(name) ? " It is a CSR: copy it to a register with 'csrr'." : (beyond ?? didYouMean(nearest));
    const fix = nearest === undefined || csrNamed(name) ? undefined : replaceWith(expression, nearest);
    problems.add('unknown-register', expression, `There is no register ${text}.${hint}`, fix);
    return;
  }

  const opening = `'${form.syntax}' needs ${WANTED[kind]} for ${role}, not ${kind === 'register' ? '' : 'the register '}${text}.`;
  const sibling = form.mnemonic === 'mv' && name !== undefined ? 'la' : siblingOf(form.mnemonic);
  if (sibling !== undefined && matchForm(formsOf(sibling), operands, isLabel)) {
    problems.add('operand-kind', expression, `${opening} Use '${sibling}'.`, replaceWith(head, sibling));
  } else if (form.mnemonic === 'sub' && role === 'rs2' && expression.kind === 'number') {
    const edits = [
      { span: head, text: 'addi' },
      { span: expression, text: String(-expression.value) },
    ];
    const title = `Change to 'addi' with ${-expression.value}`;
    problems.add('operand-kind', expression, `${opening} Use 'addi' with ${-expression.value}.`, { title, edits });
  } else if (kind === 'register' && role !== 'rd' && expression.kind === 'number' && expression.value === 0n) {
    problems.add(
      'operand-kind',
      expression,
      `${opening} The register 'zero' holds 0.`,
      replaceWith(expression, 'zero'),
    );
  } else {
    const advice = kind === 'register' && role !== 'rd' ? ` Load it into one first, with '${name ? 'la' : 'li'}'.` : '';
    problems.add('operand-kind', expression, opening + advice);
  }
}

export function explainMismatch(mismatch: Mismatch): void {
  const { head, forms, operands, isLabel, problems } = mismatch;
  const form = forms.find((candidate) => candidate.roles.length === operands.length);
  const isStore = findInstruction(forms[0].mnemonic)?.format === 'store';
  if (isStore && operands.length === 2 && !operands[1].parenthesized && registerOf(operands[1]) === undefined) {
    const message = `A store needs a base register: '${forms[0].syntax}'. Load the address into one first, with 'la' or 'li'.`;
    problems.add('operand-kind', operands[1].expression, message);
  } else if (!form) {
    const usual = forms.find(isPortable) ?? forms[0];
    const surplus = operands.slice(usual.roles.length).map(({ expression }) => expression);
    const span = surplus.length > 0 ? spanning(surplus[0], surplus[surplus.length - 1]) : head;
    const message = `'${usual.mnemonic}' takes ${count(usual.roles.length, 'operand')}, not ${operands.length}: '${usual.syntax}'.`;
    problems.add('operand-count', span, message);
  } else if (!explainCsrOrder(mismatch, form)) {
    form.roles.forEach((role, index) => {
      if (!fitsRole(operands[index], role, isLabel)) explainOperand(mismatch, form, role, operands[index]);
    });
  }
}
