import { describe, expect, it } from 'vitest';
import { decodeText } from '../../base/text/decode-text';
import { SourceMap } from '../../toolchain/project/source-map';
import { assembleOs } from '../support/assembly';
import { codesAndLines, loadProgram, runProgram } from '../support/programs';

const HALT = '\nhalt: j halt';

function dataOf(text, board) {
  const { project, machine } = runProgram(`.data\nfirst:\n${text}\nlast:\n.text${HALT}`, { board });
  const [first, last] = ['first', 'last'].map((name) => project.programs[0].symbols.find(name).address);
  return [Array.from({ length: last - first }, (_, index) => machine.peek(first + index, 1)), codesAndLines(project)];
}

describe('from RARS', () => {
  it.each([
    ['.byte 7:3, 1', [7, 7, 7, 1]],
    ['.byte 1, 2,\n3\nrow: -1 # a\n0:2', [1, 2, 3, 255, 0, 0]],
    ['.ascii "a"\n"b"', [97, 98]],
    ['.eqv LOW -2\n.eqv N 2\n.byte LOW:N\nN', [254, 254, 2]],
    ['.eqv TEXT "ab"\n.ascii TEXT', [97, 98]],
    ['.ascii "\\u0041\\u00e4"', [65, 195, 164]],
    ['.macro m(%d)\n.ascii "%d"\n.byte \'"\', %d\n.end_macro\nm(3)', [37, 100, 34, 3]],
  ])('%j is data', (text, bytes) => expect(dataOf(text, 'plain')).toEqual([bytes, []]));

  it('a backslash that starts no escape is left out, with a warning', () =>
    expect(dataOf('.ascii "/\\ \\é"', 'plain')).toEqual([
      [47, 32, 195, 169],
      ['unknown-escape 3', 'unknown-escape 3'],
    ]));

  it.each([
    ['.byte 10 -3', [10, 253], [7]],
    ['.byte 010', [8], [10]],
    ['.byte 1\nnext: .half 2', [1, 0, 2, 0], [1, 2, 0]],
  ])('%j depends on the board, with a warning off the plain one', (text, asRars, asGnu) => {
    expect(dataOf(text, 'plain')[0]).toEqual(asRars);
    expect(dataOf(text, 'course')).toEqual([asGnu, [expect.stringMatching(/^read-differently/)]]);
  });

  it.each([
    ['.data 0x10020000\n.word 5\n.text\nli t0, 0x10020000\nlw a0, (t0)', 5],
    ['.macro p(%x)\nli a0, %x\n.end_macro\n.macro p(%x, %y)\np(%x)\naddi a0, a0, %y\n.end_macro\np(2, 3)', 5],
    ['.macro add(%x)\nadd a0, a0, %x\n.end_macro\nli a0, 2\nadd (a0)', 4],
    ['.eqv SLOT -4(sp)\n.eqv SEVEN li t0, 7\nSEVEN\nsw t0, SLOT\nlw a0, SLOT', 7],
    ['li t0, 6\nsw t0, 0x10010000, t1\nlw a0, 0x10010000', 6],
    ['auipc a0, 0\nfence 3, 1\nlw a0, 4(a0)', 0x0310000f],
    ['auipc t0, 0\nli t1, 5\nauipc a0, 0\nsub a0, a0, t0', 8],
  ])('%j leaves %i', (text, a0) => expect(runProgram(text, { board: 'plain' }).a0).toBe(a0));
});

describe('what is lacking is an error that says so:', () => {
  it.each([
    ['.insn r 51, 0, 0, a0, a1, a2', ['unsupported-directive 1']],
    ['.text 0x500000', ['unsupported-directive 1']],
    ['.data\n.wrod 1', ['invalid-directive 2']],
    [
      '.data\nx: .float 1.5\n2.5\n.text\nflw f0, x, t0\nfadd.s f0, f0, f0\nfmv.x.w a0, f0',
      ['unsupported-instruction 2'],
    ],
    ['a: nop\n.if . - a\n.endif', ['invalid-directive 2']],
    ['.if 1\nnop', ['invalid-directive 1']],
    ['.else\n.endif', ['invalid-directive 1', 'invalid-directive 2']],
    ['.equiv a, 1\n.equiv a, 2', ['invalid-directive 2']],
    ['nop\nnop\n.org 4', ['invalid-directive 3']],
    ['a: nop\naddi a0, a0, %pcrel_lo(a)', ['invalid-expression 2']],
    ['.data 0x10020000\n.word 1, 2\n.data 0x10020004\n.word 3', ['invalid-directive 3']],
    ['.ifndef X\n.error "no X"\n.endif', ['error-directive 2']],
    ['.irp r, t0, t9\nmv \\r, a0\n.endr', ['unknown-register 2']],
  ])('%j', (text, codes) => expect(codesAndLines(loadProgram(text, { board: 'plain' }))).toEqual(codes));

  it('and the hints fit', () => {
    const messages = loadProgram('li t7, 1\nli $t0, 1').problems.map(({ message }) => message);
    expect(messages).toEqual([expect.stringMatching(/t0 to t6\.$/), expect.stringContaining("Did you mean 't0'")]);
    expect(decodeText('a', Uint8Array.of(0x22, 0x96, 0xbc, 0x95, 0x5c, 0x22)).text).toBe('"名表"');
    expect(decodeText('a', Uint8Array.of(0x93, 0x68, 0x69, 0x94, 0x20)).text).toBe('“hi” ');
  });
});

describe('under a course config, a warning says what the course makes of', () => {
  it.each([
    ['.if 0\nnop\n.endif', 'assembles every branch'],
    ['.irp r, t0\nmv \\r, a0\n.endr', 'once, as they stand'],
    ['.org 8', 'straight after'],
    ['.end\nnop', 'assembles what follows'],
    ['n = 4', "refuses 'name = value'"],
    ['.comm n, 4', 'no data sections'],
    ['.data 0x1000', 'no data sections'],
    ['.data\n.word 1\n2', 'holds only values'],
    ['a: auipc t0, %pcrel_hi(a)', 'refuses'],
    ['#ifdef A\n#endif', 'every branch up to #endif is assembled'],
  ])('%j', (text, words) =>
    expect(
      assembleOs(text)
        .problems.map(({ message }) => message)
        .join(),
    ).toContain(words),
  );
});

describe('the C preprocessor', () => {
  const run = (text, others) => runProgram({ 'main.S': text + HALT, ...others });

  it.each([
    ['#define N 3\n#define PUT(r, v) li r, v; \\\n  addi r, r, 1\nPUT(a0, N * 2)', 7],
    ['#define CAT(a, b) a ## b\n#define ALL(...) __VA_ARGS__\nALL(li CAT(a, 0),\n 5)', 5],
    [
      '#define A 2\n#if defined(B) || A > 2\nli a0, 1\n#elif A == 2 && __riscv_xlen == 32\nli a0, 2\n#else\n“\n#endif',
      2,
    ],
    ['#ifndef A\n#  if 0\nli a0, 1\n#  else\nli a0, 2\n#  endif\n#endif', 2],
    [
      '#define N 2\n#define ONE addi a0, a0, 1\n.macro m\n#ifdef N\nONE\n#else\nebreak\n#endif\n.endm\n.rept N\nm\n.endr',
      2,
    ],
    ['#define a0_ a0\n#undef a0_\n#define loop loop\nloop: li a0, 4UL # N', 4],
  ])('makes %j leave %i', (text, a0) => expect(run(text).a0).toBe(a0));

  it.each([
    '# if t0 is zero\nX\n# else\nX',
    '# define the loop\n# include the sum\n#error handling\nX\nX',
    '#ifndef A\n# if it is so\nX\n# else\nX\n#endif',
  ])('leaves the remarks in %j alone', (text) =>
    expect(run(text.replaceAll('X', 'addi a0, a0, 1'))).toMatchObject({ a0: 2, project: { problems: [] } }),
  );

  it('includes guarded headers, keeps each line, and notes what it leaves out', () => {
    const header = '#ifndef H\n#define H\n#include "a.h"\n#define TWO nop; nop\n#endif';
    const { project } = run(
      '#include "a.h"\n#include "a.h"\n#if 0\nebreak\nebreak\n#endif\nTWO\n.irp r, t0, t1\nmv \\r, a0\n.endr',
      { 'a.h': header },
    );
    const map = new SourceMap(project);
    expect([0, 4, 8, 12].map((address) => [map.describe(address), map.locate(address).expansion])).toEqual(
      [7, 7, 9, 9].map((line) => [`main.S:${line}`, undefined]),
    );
    const [{ file, inactive }] = project.programs[0].files;
    expect(inactive.map((span) => file.slice(span))).toEqual(['ebreak\nebreak']);
  });

  it.each([
    ['#ifdef A\nnop', ['preprocessor 1']],
    ['#if A ==\n#endif', ['preprocessor 1']],
    ['#define F(a) a\nF(1, 2)', ['preprocessor 2']],
    ['#include "none.h"', ['include-not-found 1']],
    ['#ifndef A\n#error "no A"\n#endif', ['error-directive 2']],
    ['#define R t9\nnop\nli R, 1', ['unknown-register 3']],
    ['#include "main.S"', ['expansion-limit 1']],
  ])('reports what is wrong with %j', (text, codes) =>
    expect(codesAndLines(loadProgram({ 'main.S': text }))).toEqual(codes),
  );

  it('gives up on macros that double forty times', { tags: 'long' }, () => {
    const text = `#define A0 x\n${Array.from({ length: 40 }, (_, n) => `#define A${n + 1} A${n} A${n}\n`).join('')}A40`;
    expect(codesAndLines(loadProgram({ 'main.S': text }))).toEqual(['expansion-limit 42']);
  });

  it('is named where a .s file needs it', () => {
    expect(loadProgram('#define N 1\nli a0, N\nli a7, 1\necall').problems[0].message).toContain("ends in '.S'");
  });
});

describe('several files', () => {
  const files = {
    'main.s': '.globl main\nmain: jal sum\nloop: lw a1, shared\nli a7, 10\necall\n.data\n.word 1',
    'lib.s': '.globl sum, shared\n.data\nshared: .word 9\n.text\nsum: li a0, 4\nloop: ret\nhidden: ret',
  };

  it('share their global labels, and keep the others', () => {
    expect(runProgram(files, { targets: ['lib.s', 'main.s'] })).toMatchObject({
      a0: 4,
      a1: 9,
      project: { problems: [] },
    });
    expect(runProgram({ ...files, 'main.s': `.import lib.s\n${files['main.s']}` })).toMatchObject({ a0: 4, a1: 9 });
  });

  it('are listed in a config, which the course would refuse', () => {
    const project = loadProgram({ 'config.json': '{ "os_program_file": ["main.s", "lib.s"] }', ...files });
    expect([project.programs[0].sources.length, project.problems[0].code]).toEqual([2, 'several-files']);
  });

  it.each([
    ['j hidden', "lib.s has one, and needs '.globl hidden'"],
    ['.globl sum\nsum: ret', "'sum' is a global label of main.s too"],
  ])('say what is wrong with %j', (text, words) => {
    expect(loadProgram({ ...files, 'main.s': text }, { targets: ['main.s', 'lib.s'] }).problems[0].message).toContain(
      words,
    );
  });
});
