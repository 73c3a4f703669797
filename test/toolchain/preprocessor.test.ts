import { describe, expect, it } from 'vitest';
import { SourceText } from '../../base/text/source-text';
import { assemble } from '../../toolchain/assembler/assemble';
import { hasVenusDefines } from '../../toolchain/assembler/cpp/venus';
import { GNU_DIALECT, RARS_DIALECT, VENUS_DIALECT } from '../../toolchain/assembler/dialect';
import { codesAndLines } from '../support/programs';

const FILES = {
  'v.h': '# define size 9',
  'lib.s': '.word N',
  'defines.s': '#define M 1\n.word M',
};

const programOf = (text, path, dialect) =>
  assemble(new SourceText(path, text), {
    address: 0,
    predefined: [],
    dialect,
    include: (_, name) => new SourceText(name, FILES[name]),
  });

function outcome(...args) {
  const program = programOf(...args);
  return [[...program.words], codesAndLines(program)];
}

describe('a .S file', () => {
  const read = (text) => outcome(text, 'main.S', GNU_DIALECT);

  it.each([
    ['.word 1\n#ifndef FOO\n# if CONFIG_SMP\n.word 2\n# endif\n#endif', [1]],
    ['# if the key is ready, go on\n#ifndef A\n#  if SMP\n.word 2\n#  else\n.word 1\n#  endif\n#endif', [1]],
    ['#if 0\n.word 1\n# else\n.word 2\n#endif', [2]],
    ['#if 0\n.word 1\n#else !ZERO\n.word 2\n#endif', [2]],
    ['#if __riscv_xlen == 64\n# define size 8\n#else\n# define size 4\n#endif\n.word size', [4]],
    ['#define HDR "v.h"\n# include HDR\n# if size == 8\n.word 1\n# endif\n.word size', [9]],
    ['#define S(x) #x\n#include S(v.h)\n.word size', [9]],
    ['/* why */ #ifdef __GNUC__\n.word __LINE__\n#endif', [2]],
    ['#define N 1\n# include N words\n# define data area\n# define hi 1\n.word N', [1]],
  ])('%j gives %j', (text, words) => expect(read(text)).toEqual([words, []]));

  it.each([
    ['# if t0 == 0\nX\n# else\nX\n# endif', 'preprocessor-comment 1'],
    ['#if a0 > 0\nX\n#else\nX\n#endif', 'preprocessor-comment 1'],
    ['# if n > 5\nX\n# endif\nX', 'preprocessor-comment 1'],
    ['# if READY\nX\n# endif\nX', 'preprocessor-comment 1'],
    ['#define A\n.equ LIMIT, 1\n# if LIMIT\nX\n# endif\nX', 'preprocessor-comment 3'],
    ['#if 1\nX\n# else we go on\nX\n#endif', 'preprocessor-comment 3'],
    ['# define main function\nmain: X\nX', 'preprocessor-comment 1'],
    ['#if 1\n# error case\n#endif\nX\nX', 'preprocessor-comment 2'],
    ['X # C:\\\nX', 'read-differently 1'],
    ['X # src/*.s\nX /* two */', 'read-differently 1'],
    ['#define N 3 # three\n.word N - 2\nX', 'read-differently 2'],
    ['#if __INT_MAX__ < 5\nX\n#endif\nX', 'read-differently 1'],
  ])('%j keeps its code, with a warning that GNU cpp differs', (text, problem) =>
    expect(read(text.replace(/\bX\b/g, '.word 1'))).toEqual([[1, 1], [problem]]),
  );
});

describe('a .s file for Venus', () => {
  const read = (text) => outcome(text, 'main.s', VENUS_DIALECT);

  it.each([
    ['#define N 5 # five\n#define M N\n.word M, N\n#undef N\n.equ K, 1\n#define N 6\n.word N', [5, 5, 6]],
    ['#define count t0\n#define ONE 1\naddi count, count, ONE', [0x00128293]],
    ['#define word 7\n.word word', [7]],
    ['#define N 5\n.ascii "N N "', [0x204e204e]],
    ['#if 0\n.word 1\n#else\n.word 2\n#endif', [2]],
    ['# if x is 0\n#if the list is empty\n#include the last element\n#include "v.h"\n#else\n.word 1', [1]],
    ['# define N 2\n# if 0\n.equ N, 1\n# endif\n.word N', [1]],
    ['sw t0, 4, t1', [0x00532223]],
  ])('%j gives %j', (text, words) => expect(read(text)).toEqual([words, []]));

  it.each([
    ['#define A\n#ifdef A\n.word 1\n#endif', [1], 'read-differently 2'],
    ['#if the list is empty\n.word 1\n#endif', [1], 'preprocessor-comment 1'],
    ['#define main function\nmain: .word 1', [1], 'preprocessor-comment 1'],
    ['.word 010', [10], 'read-differently 1'],
  ])('%j gives %j with a warning', (text, words, problem) => expect(read(text)).toEqual([words, [problem]]));

  it('keeps its macros from the files that it imports, and gets none from them', () => {
    expect(read('#define N 5\n.import lib.s\n.word N')[1]).toEqual(['undefined-label 1']);
    expect(read('.import defines.s\n.word M')[1]).toEqual(['undefined-label 2']);
  });

  it('tells the editor where a macro is defined', () => {
    const { symbols } = programOf('#define N 5\nli a0, N', 'main.s', VENUS_DIALECT);
    expect(symbols.declarations).toMatchObject([{ span: { start: 19 }, symbol: { name: 'N', span: { start: 8 } } }]);
  });

  it('has no macros when it is read as for RARS', () =>
    expect(outcome('#define N 5\n.word N', 'main.s', RARS_DIALECT)[1]).toEqual(['undefined-label 2']));

  it.each([
    ['#define N 5\nli a0, N', true],
    ['  #define count t0\r\nlw a0, 0(count)', true],
    ['#define N 5\n.word N:4', true],
    ['# define N 5\nli a0, N', false],
    ['#define N 5\nnop # N\n.string "N"', false],
    ['#define N 5\n.eqv N 5\nli a0, N', false],
    ['#define loop 5\nloop: j loop', false],
    ['#define square function\njal square', false],
    ['#define data 1\n.data', false],
    ['#define t0 5\nli t0, 5', false],
  ])('%j has defines: %s', (text, has) => expect(hasVenusDefines(text)).toBe(has));
});
