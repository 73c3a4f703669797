import { csrNamed } from '../../../base/isa/csrs';
import { registerNumber } from '../../../base/isa/registers';
import { VIRT_DIALECT } from '../dialect';
import { formsOf } from '../instructions/forms';
import { tokensOf } from './expand';
import type { Line } from './lines';

const LABEL = /(?<![\w.$])([A-Za-z_]\w*)[ \t]*(?::|=(?!=))/g;
const CONSTANT = /\.(?:equ|equiv|eqv|set|comm|lcomm|extern|globl|global)[ \t]+(\w+)/g;
const PARAMETERS = /\.(?:macro|irpc?)[ \t](.*)/;

export const namesIn = (text: string): string[] => tokensOf(text).filter((token) => /^[A-Za-z_]/.test(token));
export const isInCapitals = (name: string): boolean => name.startsWith('_') || name === name.toUpperCase();
export const isOfTheMachine = (name: string): boolean =>
  registerNumber(name) !== undefined || csrNamed(name) !== undefined;
export const isMnemonic = (name: string): boolean => formsOf(name, VIRT_DIALECT).length > 0;

/** The labels, constants, macros and parameters that the assembly code defines by itself. */
export function ownNames(lines: readonly Line[]): Set<string> {
  const names = new Set<string>();
  for (const { keyword, text } of lines) {
    if (keyword !== undefined) continue;
    const code = text.replace(/"(?:\\.|[^"\\])*"?/g, '');
    // In `.word N:4`, the colon makes no label.
    for (const [, name] of code.replace(/(?<![\w.])\.\w+[ \t][^;]*/g, '').matchAll(LABEL)) names.add(name);
    for (const [, name] of code.matchAll(CONSTANT)) names.add(name);
    for (const name of namesIn(PARAMETERS.exec(code)?.[1] ?? '')) names.add(name);
  }
  return names;
}

/** The names after `.` or `%`, as in `.data` and `%hi`, which a macro of that name would spoil. */
export const markedNames = (lines: readonly Line[]): Set<string> =>
  new Set(lines.flatMap(({ keyword, text }) => (keyword === undefined && text.match(/(?<=[.%])\w+/g)) || []));
