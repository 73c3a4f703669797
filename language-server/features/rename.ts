import type { FileAnalysis } from '../../analysis/lints/file-analysis';
import { registerNumber } from '../../base/isa/registers';
import { UserError } from '../../base/support/user-error';
import { quoted } from '../../base/support/wording';
import { isDefinition, isNumericLabel } from '../../toolchain/assembler/symbols/symbol-table';
import { type Occurrence, occurrences } from './navigation';
import { symbolsAt, type SymbolUse } from './symbol-at';

/** Throws a `UserError` that says why the name at the offset cannot be renamed. */
export function renameable(analysis: FileAnalysis, offset: number): SymbolUse[] {
  const uses = symbolsAt(analysis, offset);
  if (uses.length === 0)
    throw new UserError('Only labels, constants, macros and the names of user programs can be renamed.');
  const { symbol, project } = uses[0];
  const isFixed =
    symbol.kind === 'device' ||
    (symbol.kind === 'program' && !project.config.programs.some(({ name }) => name === symbol.name));
  if (isFixed) throw new UserError(`The machine gives ${quoted(symbol.name)} its name.`);
  if (isDefinition(symbol) && symbol.isOfCpp) throw new UserError('A name of the C preprocessor cannot be renamed.');
  if (isDefinition(symbol) && symbol.isPasted)
    throw new UserError(`A macro puts ${quoted(symbol.name)} together from parts.`);
  return uses;
}

/** The places that take the new name. */
export function rename(analysis: FileAnalysis, offset: number, name: string): Occurrence[] {
  const uses = renameable(analysis, offset);
  if (!/^[\p{L}_.$][\p{L}\p{N}_.$]*(-[\p{L}\p{N}_.$]+)*$/u.test(name) || name === '.' || isNumericLabel(name)) {
    throw new UserError(`${quoted(name)} is no name. Start with a letter, and use letters, digits, '_', '.' and '-'.`);
  }
  if (registerNumber(name) !== undefined) throw new UserError(`${quoted(name)} is a register.`);
  for (const { project, program, symbol } of uses) {
    for (const { symbols } of isDefinition(symbol) ? [program] : project.programs) {
      const holder = symbols.find(name);
      if (holder && holder.name !== symbol.name)
        throw new UserError(`${quoted(holder.name)} is taken, and references ignore case.`);
    }
  }
  return occurrences(uses);
}
