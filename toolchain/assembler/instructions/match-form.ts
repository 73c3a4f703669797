import { registerNumber } from '../../../base/isa/registers';
import { COURSE_DIALECT, type Dialect } from '../dialect';
import { type Form, kindOf, type Role } from './forms';
import { nameOf, namesIn, type Operand } from '../syntax/tree';

export function registerOf(operand: Operand): number | undefined {
  return registerNumber(nameOf(operand) ?? '');
}

/** RARS takes the bits of a `fence` as a number. */
export function fenceNumberOf({ expression }: Operand): number | undefined {
  return expression.kind === 'number' && expression.value < 16n ? Number(expression.value) : undefined;
}

/** Whether an operand has the right shape for a role. Names are looked up later. */
export function fitsRole(operand: Operand, role: Role, isLabel: (name: string) => boolean): boolean {
  const isRegister = registerOf(operand) !== undefined;
  switch (kindOf(role)) {
    case 'register':
      return isRegister;
    case 'fence':
      return /^(?=.)i?o?r?w?$/i.test(nameOf(operand) ?? '') || fenceNumberOf(operand) !== undefined;
    case 'label':
      // Nothing stops a label from being called `zero`.
      return !isRegister || isLabel(nameOf(operand) ?? '');
    case 'csr':
    case 'number':
      return !isRegister;
  }
}

/** `sw t0, 4, t1` has an offset, but `sw t0, counter, t1` stores to the label and borrows t1. RARS always borrows. */
function storesToLabel([, { expression }, base]: readonly Operand[], dialect: Dialect): boolean {
  const isLowerPart = expression.kind === 'unary' && expression.operator.endsWith('lo');
  return !base.parenthesized && !isLowerPart && (dialect.storesAlwaysBorrow || namesIn(expression).length > 0);
}

/** In `csrw mie, t9` or `lw t0, t9`, an unknown name is a mistyped register rather than a constant. */
function hidesMistypedRegister(form: Form, operands: readonly Operand[], isLabel: (name: string) => boolean): boolean {
  return form.roles.some((role, index) => {
    const name = nameOf(operands[index]);
    if (name === undefined || isLabel(name)) return false;
    return kindOf(role) === 'number' || (role === 'address' && operands[index].parenthesized);
  });
}

export function matchForm(
  forms: readonly Form[],
  operands: readonly Operand[],
  isLabel: (name: string) => boolean,
  dialect = COURSE_DIALECT,
): Form | undefined {
  const fitting = forms.filter(
    (form) =>
      form.roles.length === operands.length &&
      form.roles.every((role, index) => fitsRole(operands[index], role, isLabel)) &&
      (form === forms[0] || !hidesMistypedRegister(form, operands, isLabel)),
  );
  const toLabel = fitting.find((form) => form.roles[2] === 'rt');
  return toLabel && storesToLabel(operands, dialect) ? toLabel : fitting.at(0);
}
