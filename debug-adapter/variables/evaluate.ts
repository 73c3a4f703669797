import { hexWord } from '../../base/isa/numbers';
import { UserError } from '../../base/support/user-error';
import { viewOf } from '../boards';
import { frameOf } from '../c/frame';
import { scopeAt } from '../c/scope';
import { addressOf, isScalar } from '../c/value';
import { compileExpression } from '../expressions/compile';
import { compileFormatted } from '../expressions/formats';
import { cVariable } from './c-variables';
import { formatWord } from './format-values';
import { memoryVariable } from './memory';
import { namedVariable } from './processor';
import type { Inspection, Variable } from './variable';

/** Where a label stands for an address, the variable of C that lies there. */
function globalAt(inspection: Inspection, name: string, address: number): Variable | undefined {
  const frame = frameOf(inspection.viewpoint, inspection.debuggee);
  const value = scopeAt(frame, inspection.debuggee)?.lookUp(name)?.(frame);
  return value && value.type.kind !== 'function' && addressOf(value) === address >>> 0
    ? cVariable(inspection, name, value, `::${name}`)
    : undefined;
}

/** An expression's result, shown as the Variables pane would show it unless it asks for a format. */
export function evaluateToVariable(inspection: Inspection, text: string): Variable {
  const { debuggee, viewpoint } = inspection;
  const { machine, map } = debuggee;
  const { named, memory, evaluate, show, c } = compileFormatted(text, debuggee, viewpoint.pc);
  const expression = text.replace(/,\s*\w+\s*$/, '').trim();
  if (c) {
    const result = c(viewpoint);
    const variable = cVariable(inspection, text, result, expression);
    // A client that shows hex asks that of structs too.
    const takesFormat = (isScalar(result.type) || !/,\s*x\s*$/.test(text)) && !variable.value.startsWith('<');
    return show && takesFormat ? { ...variable, value: show(viewpoint) } : variable;
  }
  const value = evaluate(viewpoint);
  const plain = (): Variable => {
    const held =
      named?.kind === 'symbol'
        ? (viewOf(machine).registerVariable?.(machine, value) ?? globalAt(inspection, expression, value))
        : undefined;
    return {
      name: text,
      value: held ? `${hexWord(value)} → ${held.value}` : formatWord(value, map),
      pointsAt: value,
      children: held?.children,
    };
  };
  const variable =
    (memory && memoryVariable(debuggee, memory.address(viewpoint), memory.bytes)) ??
    (named && namedVariable(inspection, named)) ??
    plain();
  return show ? { ...variable, value: show(viewpoint) } : variable;
}

/** The edit box starts out with the shown value, so `0x00000016 (21)` is what changing one digit of it leaves. */
function editedPart(typed: string, shown: string): string {
  const parts = /^(0x[\da-f]+|\d+) (?![-+*/%&|^<>=!] )(.*)$/i.exec(typed);
  if (!parts || !/^(\(|[a-z']{2}|'|<)/i.test(parts[2])) return typed;
  const decimal = /^\((-?\d+)\)/.exec(parts[2])?.[1];
  return decimal !== undefined && shown.startsWith(`${parts[1]} `) ? decimal : parts[1];
}

export function assign({ debuggee, viewpoint }: Inspection, variable: Variable, typed: string): void {
  const { set, prepareChange, valueNames = {} } = variable;
  if (prepareChange) return debuggee.edit(prepareChange(typed.trim()));
  if (!set) throw new UserError(`${variable.name} cannot be changed.`);
  const text = editedPart(typed.trim(), variable.value);
  const byName = Object.entries(valueNames).find(([, name]) => name === text.toLowerCase());
  const value = byName ? Number(byName[0]) : compileExpression(text, debuggee, viewpoint.pc).evaluate(viewpoint);
  if (value >= 2 ** 32 || value < -(2 ** 31)) throw new UserError(`${text} does not fit in 32 bits.`);
  debuggee.edit(() => set(value));
}
