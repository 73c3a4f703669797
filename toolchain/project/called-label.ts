import { lastAtMost } from '../../base/support/search';
import type { Program } from '../assembler/program';
import type { Definition } from '../assembler/symbols/symbol-table';

// Several labels can share an address, as the end of one function and the start of the next do.

/** How far before a `jalr` its `la` is looked for, in statements. */
const MOST_BEFORE_CALL = 8;

/** Such as `sort_end`, `endSort` or `end_sort`. */
export const marksAnEnd = (name: string): boolean => /[_.](end|END)\d*$|[a-z]End\d*$|^(end[_A-Z]|END_)/.test(name);

/** Of the labels at the target of a call, the one that the call at `site` names, or else the likeliest. */
export function calledLabel(
  { code, symbols }: Program,
  labels: readonly Definition[],
  site?: number,
): Definition | undefined {
  if (labels.length < 2) return labels.at(0);
  const last = site === undefined ? -1 : lastAtMost(code.length, (index) => code[index].address, site >>> 0);
  for (let index = last; index >= 0 && index >= last - MOST_BEFORE_CALL; index--) {
    const { syntax, form } = code[index];
    // A jump on the way there says nothing of what the register holds.
    if (index < last && /^(branch|jalr?)$/.test(form?.steps.at(-1)?.spec.format ?? '')) continue;
    const named = labels.find(({ name }) => syntax.rest.some(({ text }) => text === name));
    if (named) return named;
  }
  const isUsed = (label: Definition): boolean => symbols.references.some(({ symbol }) => symbol === label);
  const starts = labels.filter(({ name }) => !marksAnEnd(name));
  return starts.find(isUsed) ?? labels.find(isUsed) ?? starts.at(0) ?? labels[0];
}
