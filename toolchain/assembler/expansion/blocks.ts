import { directiveOf } from '../syntax/directives';
import type { Statement } from '../syntax/tree';

/**
 * For the index of each statement that opens a block and is closed, the index of the one that closes it.
 * A branch of a conditional is closed by the next branch, and an `.endif` by itself.
 */
export function blockEnds(lines: readonly { readonly syntax: Statement }[]): Map<number, number> {
  const ends = new Map<number, number>();
  const [macros, repetitions, conditionals]: number[][] = [[], [], []];
  const close = (open: number[], index: number): boolean => {
    const start = open.pop();
    if (start !== undefined) ends.set(start, index);
    return start !== undefined;
  };
  lines.forEach(({ syntax: { head } }, index) => {
    const spec = directiveOf(head);
    if (spec?.kind === 'macro') macros.push(index);
    else if (spec?.kind === 'repeat' || spec?.kind === 'iterate') repetitions.push(index);
    else if (spec?.kind === 'close') close(spec.name === '.endr' ? repetitions : macros, index);
    else if (spec?.kind === 'if' || (spec?.kind === 'else' && close(conditionals, index))) conditionals.push(index);
    else if (spec?.kind === 'endif' && close(conditionals, index)) ends.set(index, index);
  });
  return ends;
}
