import type { FileAnalysis, FileUse } from '../../analysis/lints/file-analysis';
import { type Span, touches } from '../../base/text/source-text';
import { type AssemblySymbol, isDefinition } from '../../toolchain/assembler/symbols/symbol-table';

export interface SymbolUse extends FileUse {
  readonly symbol: AssemblySymbol;
  readonly span: Span;
}

/** The label or predefined name at an offset, under each config that knows it. */
export function symbolsAt({ uses }: FileAnalysis, offset: number): SymbolUse[] {
  return uses.flatMap((use) => {
    const { references, definitions } = use.file.symbols;
    const reference = references.find(({ span }) => touches(span, offset));
    if (reference) return [{ ...use, ...reference }];
    const label = definitions.find(({ span }) => touches(span, offset));
    if (!label) return [];
    // A label that a predefined name overrides stands for that name.
    const winner = use.program.symbols.find(label.name);
    return [
      {
        ...use,
        symbol:
          winner && !isDefinition(winner) && label.kind !== 'macro' && winner.name === label.name ? winner : label,
        span: label.span,
      },
    ];
  });
}
