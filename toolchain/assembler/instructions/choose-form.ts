import { findInstruction } from '../../../base/isa/instructions';
import { replaceWith } from '../../../base/text/problems';
import { spanning } from '../../../base/text/source-text';
import { explainUnknownMnemonic } from './explain-mnemonic';
import { explainMismatch } from './explain-operands';
import { type Form, formsOf } from './forms';
import type { Token } from '../syntax/lexer';
import { matchForm } from './match-form';
import type { Statement } from '../syntax/tree';
import type { Unit } from '../unit';

/** The form that an instruction is written in. Gives nothing after reporting why there is none. */
export function chooseForm(
  head: Token,
  statement: Statement,
  isLabel: (name: string) => boolean,
  unit: Unit,
): Form | undefined {
  const { problems, dialect } = unit;
  const { operands, rest } = statement;
  const forms = formsOf(head.text, dialect);
  if (forms.length === 0) {
    explainUnknownMnemonic(head, statement, unit);
    return undefined;
  }
  if (statement.error) {
    problems.add(statement.error.code, statement.error.span, statement.error.message);
    return undefined;
  }
  if (operands.length > 0 && findInstruction(forms[0].mnemonic)?.format === 'bare') {
    const hint = forms[0].mnemonic === 'ecall' ? ' The number of a system call goes in a7.' : '';
    const fix = replaceWith({ start: head.end, end: statement.end }, '', 'Remove the operands');
    const message = `'${head.text}' takes no operands; these are ignored.${hint}`;
    problems.add('ignored-operands', spanning(rest[0], statement), message, fix);
    return forms[0];
  }
  const form = matchForm(forms, operands, isLabel, dialect);
  if (!form) explainMismatch({ head, forms, operands, isLabel, problems });
  return form;
}
