// @module-tag long
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { analyseFile } from '../../analysis/lints/file-analysis';
import { UserError } from '../../base/support/user-error';
import { SourceText } from '../../base/text/source-text';
import { codeActions } from '../../language-server/features/code-actions';
import { complete } from '../../language-server/features/completion';
import { format } from '../../language-server/features/format';
import { hover } from '../../language-server/features/hover';
import { definitions, highlights, occurrences } from '../../language-server/features/navigation';
import { documentSymbols, foldingRanges } from '../../language-server/features/outline';
import { rename } from '../../language-server/features/rename';
import { semanticTokens } from '../../language-server/features/semantic-tokens';
import { signatureHelp } from '../../language-server/features/signature-help';
import { symbolsAt } from '../../language-server/features/symbol-at';
import { DIRECTIVES } from '../../toolchain/assembler/syntax/directives';

const WHOLE_LINES = [
  '.macro m a, b=1',
  '.macro n (%a)',
  '.endm',
  '.end_macro',
  'm t0',
  'm A, 2',
  'n (a)',
  'li \\a, \\b',
  'l\\@: j l\\@',
  '\\a\\()x:',
  '.rept 2',
  '.endr',
  '.equ c, 4',
  '.set c, c+1',
  '.eqv r, t0',
  '.include "lib.s"',
  '.data',
  '.text',
  '.word a, c',
  '.byte 1',
  '.align 3',
  '.asciz "a"',
  'a: li t0, c',
  'A: j A',
  '1: bnez r, 1b',
  'call lib',
  'lw t0, a',
  'csrw mtvec, t0',
  'la t0, a',
  'mret',
  'ecall',
  '/* a */ nop /* b',
  '# a',

  '.if c',
  '.ifdef a',
  '.elseif 1',
  '.else',
  '.endif',
  '.irp x, 1, a',
  '.irpc x, ab',
  '.byte \\x',
  '.org 64',
  'c = 2',
  '.exitm',

  '.comm v, 4',
  '.fill 2, 2, c',
  '.data 0x2000',
  '.word 1:2 -3',
  '4, 5',
  '.section .text.b',
  '.eqv e 4(sp)',
  'lw t0, e',
  '.globl a',

  '#define D(x) li x, ## x',
  '#define N 3',
  'D(t0)',
  'D(',
  '#if N > 2',
  '#ifdef D',
  '#else',
  '#endif',
  '#include "lib.s"',
  '.import lib.s',
  'addi t0, t0, %pcrel_lo(a)',
  'a: auipc t0, %pcrel_hi(A)',
  'li a7, 4',
];
const piece = fc.constantFrom(
  ...DIRECTIVES.keys(),
  ...'li j sw m a c r t0 1b 5 %hi /* */ // "lib.s"'.split(' '),
  ...'(),;:#\'"-.\\=%‘’“”−\u00a0\ufeffä😀',
);
const line = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom(...WHOLE_LINES) },
  fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join(' ')),
);
const document = fc
  .tuple(fc.array(line, { maxLength: 12, size: 'max' }), fc.constantFrom('\n', '\r\n', '\r', ' ; '))
  .map(([lines, gap]) => lines.join(gap));

/** Every range and span anywhere in a result that does not lie within its text. */
function strays(result, source) {
  if (typeof result !== 'object' || result === null || result instanceof SourceText) return [];
  if (result.span) return strays(result.span, result.source ?? source);
  if (typeof result.start === 'number')
    return 0 <= result.start && result.start <= result.end && result.end <= source.text.length ? [] : [result];
  if (typeof result.character === 'number')
    return result.line < source.lineCount &&
      result.character >= 0 &&
      result.character <= source.lineText(result.line).length
      ? []
      : [result];
  return Object.values(result).flatMap((part) => strays(part, source));
}

function renamed(analysis, offset) {
  try {
    return rename(analysis, offset, 'fresh');
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}

it('every feature of the editor answers on any jumble of macros, directives and pasted text, within the document', () => {
  let answers = 0;
  fc.assert(
    fc.property(document, fc.noBias(fc.nat()), fc.constantFrom('config', 'course', 'plain'), (text, place, board) => {
      const source = new SourceText('/p/os.S', text);
      const config = new SourceText('/p/config.json', '{ "os_program_file": "os.S" }');
      const all = [source, new SourceText('/p/lib.s', '.macro k\nnop\n.endm\nlib: j a')];
      const read = (path) => all.find((file) => file.path === path);
      const analysis = analyseFile(
        source,
        [board === 'config' ? { sources: [config] } : { sources: [source], board }],
        {
          isFile: (path) => read(path) !== undefined,
          read,
        },
      );
      const [{ file }] = analysis.uses;
      const offset = source.offsetAt(source.positionAt(place % (text.length + 1)));
      const atCursor = [hover, definitions, highlights, renamed].map((feature) => feature(analysis, offset));
      const results = [
        analysis.problems,
        analysis.inactive,
        atCursor,
        occurrences(symbolsAt(analysis, offset)),
        complete(analysis, offset, true).slice(0, 1),
        signatureHelp(file, offset),
        codeActions(analysis, analysis.problems, { uri: 'os', selection: { start: 0, end: text.length } }),
        documentSymbols(file),
        format(file, { tabSize: 4, insertSpaces: true }),
      ];
      expect(strays(results, source)).toEqual([]);
      expect(foldingRanges(file).filter(({ endLine }) => endLine >= source.lineCount)).toEqual([]);
      expect(semanticTokens(file).data.filter((number) => number < 0)).toEqual([]);
      if (atCursor[0]) answers++;
    }),
    { numRuns: Number(process.env.RVLAB_RUNS ?? 1500) },
  );
  expect(answers).toBeGreaterThan(200);
});
