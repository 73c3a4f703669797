import { replaceWith } from '../../../base/text/problems';
import { spanning } from '../../../base/text/source-text';
import type { Placed } from '../layout/layout';
import type { SymbolTable } from '../symbols/symbol-table';
import { warnOfDirective } from './directives';

/** A constant can go once its uses have been replaced by their values. */
export function checkConstantPortability(placed: readonly Placed[], symbols: SymbolTable): void {
  const constants = placed.filter(({ constant }) => constant);
  const used = new Set(constants.length > 0 ? symbols.references.map(({ symbol }) => symbol) : []);
  for (const item of constants) {
    const isUsed = item.constant !== undefined && used.has(item.constant);
    warnOfDirective(
      item,
      isUsed
        ? undefined
        : replaceWith(
            spanning(item.head.text === '=' ? item.syntax.rest[0] : item.head, item.syntax),
            '',
            'Remove the unused constant',
          ),
    );
  }
}
