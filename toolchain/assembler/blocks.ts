import type { Statement } from './syntax';

const BLOCKS = [
  [/^\.macro$/i, /^\.end(m|_macro)$/i],
  [/^\.rept$/i, /^\.endr$/i],
] as const;

/** For the index of each `.macro` and `.rept` that is closed, the index of the statement that closes it. */
export function blockEnds(statements: readonly Statement[]): Map<number, number> {
  const ends = new Map<number, number>();
  for (const [opener, closer] of BLOCKS) {
    const open: number[] = [];
    statements.forEach(({ head }, index) => {
      const name = head?.text ?? '';
      if (opener.test(name)) open.push(index);
      const start = closer.test(name) ? open.pop() : undefined;
      if (start !== undefined) ends.set(start, index);
    });
  }
  return ends;
}
