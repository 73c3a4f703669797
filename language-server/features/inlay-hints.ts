import type { InlayHint } from 'vscode-languageserver';
import type { Program } from '../../emulator/assembler/program';
import { hexWord } from '../../emulator/isa/numbers';
import type { Span } from '../../emulator/text/source-text';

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
