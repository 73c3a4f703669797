import { hexWord } from '../../base/isa/numbers';
import { UserError } from '../../base/support/user-error';
import { isCourse } from '../../emulator/machine/machines';
import { compileExpression } from '../expressions/compile';
import { compileFormatted } from '../expressions/formats';
import { portVariable } from './devices';
import { formatWord } from './format-values';
import { memoryVariable } from './memory';
import { namedVariable } from './processor';
import type { Inspection, Variable } from './variable';

/** An expression's result, shown as the Variables pane would show it unless it asks for a format. */
export function evaluateToVariable(inspection: Inspection, text: string): Variable {
  const { debuggee, viewpoint } = inspection;
  const { machine, map } = debuggee;
  const { named, memory, evaluate, show } = compileFormatted(text, debuggee, viewpoint.pc);
  const value = evaluate(viewpoint);
  const port = named?.kind === 'symbol' && isCourse(machine) ? machine.board.registerAt(value)?.name : undefined;
  const plain = (): Variable => ({
    name: text,
    value:
      port && isCourse(machine) ? `${hexWord(value)} → ${portVariable(machine, port).value}` : formatWord(value, map),
    pointsAt: value,
  });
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
  const { set, valueNames = {} } = variable;
  if (!set) throw new UserError(`${variable.name} cannot be changed.`);
  const text = editedPart(typed.trim(), variable.value);
  const byName = Object.entries(valueNames).find(([, name]) => name === text.toLowerCase());
  const value = byName ? Number(byName[0]) : compileExpression(text, debuggee, viewpoint.pc).evaluate(viewpoint);
  if (value >= 2 ** 32 || value < -(2 ** 31)) throw new UserError(`${text} does not fit in 32 bits.`);
  debuggee.edit(() => set(value));
}
