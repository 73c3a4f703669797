import { basename } from '#host/paths';
import { utf8Of } from '../../base/support/bytes';
import { attempt, UserError } from '../../base/support/user-error';
import { count } from '../../base/support/wording';
import { qualifiedName } from '../../toolchain/c/qualified-names';
import type { CType } from '../../toolchain/c/types';
import type { Entry } from '../../toolchain/elf/dwarf-entries';
import type { DataTarget } from '../breakpoints/data-target';
import { formatValue, isCharacter } from '../c/format';
import { frameOf } from '../c/frame';
import { converted, membersOf } from '../c/members';
import { scopeAt } from '../c/scope';
import { addressOf, elementOf, isScalar, pointee, scalarOf, store, type Value } from '../c/value';
import { compileExpression } from '../expressions/compile';
import { lookUpName } from '../expressions/names';
import type { Inspection, Variable } from './variable';

const MOST_ELEMENTS = 100;
const MOST_GLOBALS = 1000;

const enclosed = (expression: string): string =>
  /^[\w:.[\]]+(->[\w:.[\]]+)*$/.test(expression) ? expression : `(${expression})`;

/** What has no expression has none for its parts either. */
const extended = (expression: string | undefined, rest: string): string | undefined =>
  expression && enclosed(expression) + rest;

export function targetOf(value: Value): DataTarget | undefined {
  const { type, storage, bitOffset, bits = 8 * type.size } = value;
  const address = addressOf(value);
  if (address !== undefined && bits > 0)
    return { kind: 'memory', address, bytes: Math.ceil(((bitOffset & 7) + bits) / 8) };
  return storage.register === undefined ? undefined : { kind: 'register', number: storage.register };
}

function elements(
  inspection: Inspection,
  array: Value,
  element: CType,
  expression: string | undefined,
  from: number,
  to: number,
): Variable[] {
  let step = 1;
  while (to - from > step * MOST_ELEMENTS) step *= MOST_ELEMENTS;
  return Array.from({ length: Math.ceil((to - from) / step) }, (_, row) => {
    const [first, end] = [from + row * step, Math.min(to, from + (row + 1) * step)];
    if (step === 1)
      return cVariable(inspection, `[${first}]`, elementOf(array, element, first), extended(expression, `[${first}]`));
    return {
      name: `[${first}..${end - 1}]`,
      value: '',
      children: () => elements(inspection, array, element, expression, first, end),
    };
  });
}

function childrenOf(inspection: Inspection, value: Value, expression?: string): (() => Variable[]) | undefined {
  const { type } = value;
  const members = (struct: Value, access: string) => (): Variable[] =>
    membersOf(struct, inspection.debuggee).map(({ name, value: member }) =>
      cVariable(inspection, name, member, extended(expression, access + name)),
    );
  if (type.kind === 'struct') return members(value, '.');
  if (type.kind === 'array')
    return type.length
      ? (): Variable[] => elements(inspection, value, type.element, expression, 0, type.length ?? 0)
      : undefined;
  const target = type.kind === 'pointer' ? attempt(() => pointee(value, inspection.debuggee.machine)) : undefined;
  if (!target || addressOf(target) === 0 || target.type.kind === 'void' || target.type.kind === 'function')
    return undefined;
  const through = expression && `*${enclosed(expression)}`;
  return target.type.kind === 'struct'
    ? members(target, '->')
    : (): Variable[] => [cVariable(inspection, through ?? '*', target, through)];
}

/** Works out what is typed, and gives the change to make. */
function prepareChange({ debuggee, viewpoint }: Inspection, target: Value, typed: string): () => void {
  const { type } = target;
  if (type.kind === 'array') {
    const text = parseString(typed);
    if (!text) throw new UserError('Write the text in double quotes.');
    if (text.length >= (type.length ?? 0))
      throw new UserError(`The array has room for ${count((type.length ?? 1) - 1, 'character')}.`);
    return () => [...text, 0].forEach((byte, index) => store(elementOf(target, type.element, index), BigInt(byte)));
  }
  // The edit box starts out with the shown value, which may have a remark after its number.
  const text = typed.replace(/^(-?\w+) ('.+'|".*"…?|<.*>)$/, '$1');
  const source = compileExpression(text, debuggee, viewpoint.pc, true);
  const given = source.c?.(viewpoint);
  // An integer is not converted, so that one that does not fit is refused.
  const scalar = given
    ? scalarOf(type.kind === 'pointer' && given.type.kind === 'pointer' ? converted(type, given, debuggee) : given)
    : BigInt(source.evaluate(viewpoint));
  return () => store(target, scalar);
}

function parseString(typed: string): Uint8Array | undefined {
  try {
    return /^".*"$/.test(typed) ? utf8Of(JSON.parse(typed) as string) : undefined;
  } catch {
    return undefined;
  }
}

export function cVariable(inspection: Inspection, name: string, value: Value, expression?: string): Variable {
  const { type, storage } = value;
  const canChange = storage.setByte && (isScalar(type) || (type.kind === 'array' && isCharacter(type.element)));
  return {
    name,
    value: formatValue(value, inspection.debuggee),
    expression,
    summary: value.bits === undefined ? (value.reference ?? type).name : `${type.name} : ${value.bits}`,
    pointsAt: type.kind === 'pointer' ? attempt(() => Number(scalarOf(value))) : addressOf(value),
    watch: targetOf(value),
    isOfC: true,
    children: childrenOf(inspection, value, expression),
    prepareChange: canChange ? (typed): (() => void) => prepareChange(inspection, value, typed) : undefined,
  };
}

function listed(inspection: Inspection, which: 'locals' | 'globals'): Variable[] {
  const { debuggee, viewpoint } = inspection;
  const frame = frameOf(viewpoint, debuggee);
  const scope = scopeAt(frame, debuggee);
  if (!scope) return [];
  const entries = scope[which];
  const seen = new Set<string>();
  const rowOf = (entry: Entry): Variable => {
    const name = qualifiedName(entry) ?? '';
    // On the course board a name keeps the meaning that it has in assembly.
    const isTaken = !debuggee.machine.hart.isa.isStandard && lookUpName(name, debuggee, viewpoint.pc);
    const declared = scope.program.declarationOf(entry);
    const shown = seen.has(name) && declared ? `${name} (${basename(declared.path)}:${declared.line + 1})` : name;
    seen.add(name);
    const expression = [...(isTaken ? [] : [name]), `::${name}`].find((one) => scope.isNameOf(one, entry));
    return cVariable(inspection, shown, scope.valueOf(entry, frame), expression);
  };
  const rest = entries.length - MOST_GLOBALS;
  return [
    ...entries.slice(0, MOST_GLOBALS).map(rowOf),
    ...(rest > 0 ? [{ name: '…', value: `${rest} more, which Watch can show` }] : []),
  ];
}

export const localVariables = (inspection: Inspection): Variable[] => listed(inspection, 'locals');
export const globalVariables = (inspection: Inspection): Variable[] => listed(inspection, 'globals');
