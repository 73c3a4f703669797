import { basename } from '#host/paths';
import { quoted } from '../../../base/support/wording';
import type { Token } from '../syntax/lexer';
import type { Definition, SymbolTable } from './symbol-table';
import { type Unit, writtenPlaces } from '../unit';

/** A name in `.globl` or one of its kin. */
export interface Declaration {
  readonly name: Token;
  readonly binding: 'global' | 'weak' | 'local';
  readonly unit: Unit;
  readonly order: number;
}

/** Once all labels are defined: makes those that are global known to the program's other files. */
export function link(declarations: readonly Declaration[], symbols: SymbolTable): void {
  const own = declarations.flatMap((declaration) => {
    const definition = symbols.ownDefinition(declaration.name.text, declaration.order);
    return definition ? [{ ...declaration, definition }] : [];
  });
  const local = new Set<Definition>(
    own.filter(({ binding }) => binding === 'local').map(({ definition }) => definition),
  );
  for (const { binding, definition } of own) definition.isWeak ||= binding === 'weak' && !local.has(definition);
  for (const { name, unit, definition } of own.filter(({ definition }) => !local.has(definition))) {
    const rival = symbols.globals.get(name.text);
    if (!rival || (rival.isWeak && !definition.isWeak)) symbols.globals.set(name.text, definition);
    else if (rival !== definition && !definition.isWeak)
      unit.problems.add(
        'duplicate-global',
        name,
        `${quoted(name.text)} is a global label of ${basename(rival.source.path)} too. Rename one, or leave it out of '.globl'.`,
      );
  }
  for (const { name, unit, order } of declarations) {
    const symbol = symbols.find(name.text, order);
    if (symbol) symbols.declarations.push(...writtenPlaces(unit, name).map((place) => ({ ...place, symbol })));
  }
}
