import type { InlayHint } from 'vscode-languageserver';
import { hexWord } from '../../base/isa/numbers';
import type { Span } from '../../base/text/source-text';
import type { Program } from '../../toolchain/assembler/program';

/** Each instruction's address, before it. */
export function addressHints({ code, source }: Program, visible: Span): InlayHint[] {
  return code
    .filter(({ head }) => visible.start <= head.start && head.start <= visible.end)
    .map(({ head, address }) => ({
      position: source.positionAt(head.start),
      label: hexWord(address),
      paddingRight: true,
    }));
}
