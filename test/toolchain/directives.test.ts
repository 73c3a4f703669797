import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { disassemble } from '../../base/isa/disassemble';
import { applyEdits } from '../../base/text/source-text';
import { fixAllPortability } from '../../language-server/features/fix-all';
import { assembleOs, marks } from '../support/assembly';
import { debugOs } from '../support/debug-session';
import { folderWith, projectFiles } from '../support/files';
import { atCursor, placeOf, startServer } from '../support/language-client';
import { loadVirtual, runSnippet, TestMachine } from '../support/machines';
import { GNU_AS, gnuLink, gnuWords, lacks } from '../support/tools';

const QUIET = { portability_warnings: false };
const listing = (text) =>
  assembleOs(text, QUIET)
    .words.map((word) => disassemble(word))
    .join('; ');

const GNU_STYLE = String.raw`
  .set WORDS, 3
  .equ SIZE, 4 * WORDS
  .eqv MASK, 0xff
  .macro push register, size=4
    addi sp, sp, -\size
    sw \register, 0(sp)
  .endm
  .macro count_down name, from
    addi t0, zero, \from
  \name\()_loop: addi t0, t0, -1
    bnez t0, \name\()_loop
  wait\@: beqz t0, wait\@
  1: bnez t1, 1b
    push t0
  .endm
start: push ra
  push s0, SIZE-4
  push size=16, register=s1
  count_down outer WORDS + 1
  count_down inner, (MASK & 7)
  .set slot, 0
  .rept WORDS
    .rept 2
      sw a0, slot(sp)
      .set slot, slot + 4
    .endr
  .endr
  .align 4
  .word 0x13, start
  lui a0, %hi(text); addi a1, a0, %lo(text)
  addi a2, zero, %lo(length)
  .equ SCRATCH, 0x340
  csrr a3, SCRATCH
  .balign 16
  .data
bytes: .byte 1, -1, 'a', 255
  .half 0x1234, -2
  .word bytes, text - bytes, ., SIZE
text: .ascii "a\tb\"", "\x41\101\0"
  .asciz "größe # no comment"
  .equ length, . - text
  .string "", "x"
  .space length - 20, 7
  .align 3
  .zero 3
  .word -1`;

describe.skipIf(lacks(GNU_AS))('GNU as', () => {
  it('makes the same code and data of constants, macros, repetitions and data', () => {
    const project = loadVirtual(projectFiles(GNU_STYLE, {}, { ...QUIET, initial_pc: 0x1000 }));
    const [program] = project.programs;
    const dataStart = program.symbols.find('bytes').address;
    expect([marks(program), dataStart]).toEqual([[], 0x1000 + 4 * program.words.length]);
    const folder = folderWith();
    expect(program.words).toEqual(gnuWords(folder, GNU_STYLE, 0x1000, `-Tdata=${dataStart.toString(16)}`));
    execFileSync('riscv64-unknown-elf-objcopy', [
      '-O',
      'binary',
      '-j',
      '.data',
      gnuLink(folder, GNU_STYLE, 0x1000, `-Tdata=${dataStart.toString(16)}`),
      join(folder, 'data'),
    ]);
    const machine = new TestMachine(project);
    expect(
      Array.from({ length: program.dataRanges[0].bytes }, (_, index) => machine.peek(dataStart + index, 1)),
    ).toEqual([...readFileSync(join(folder, 'data'))]);
  });
});

describe('directives', () => {
  it('put each section after the code, in data memory only', () => {
    const machine = runSnippet('.bss\nb: .space 6\n.rodata\nr: .word 7\n.text\nla a0, b\nla a1, r\nlw a2, r');
    expect(['a0', 'a1', 'a2'].map((name) => machine.get(name))).toEqual([28, 36, 7]);
    expect(machine.code.wordAt(36)).toBeUndefined();
  });

  it('realign the code after bytes in it', () => {
    expect(listing('j a\n.byte 1\n.byte 2\na: nop')).toBe('jal zero, 8; .word 0x00000201; addi zero, zero, 0');
  });

  it("take RARS's macros, with labels of their own, and its names for registers", () => {
    const text =
      '.eqv COUNTER t2\n.macro spin (%from)\naddi COUNTER, zero, %from\nagain: bnez COUNTER, again\n.end_macro\nspin (3)\nspin(4)';
    expect([marks(assembleOs(text, QUIET)), listing(text)]).toEqual([
      [],
      'addi t2, zero, 3; bne t2, zero, 0; addi t2, zero, 4; bne t2, zero, 0',
    ]);
  });

  it('include a file, whose problems are its own', () => {
    const project = loadVirtual({
      ...projectFiles('.include "lib/a.s"\nli t0, SIZE-1\nj done', {}, QUIET),
      'lib/a.s': '.include "b.inc"\ndone: frob',
      'lib/b.inc': '.equ SIZE, 8',
    });
    expect(project.problems.map(({ source, code }) => `${source.path.slice(-7)} ${code}`)).toEqual([
      expect.stringMatching(/^lib.a\.s unknown-mnemonic$/),
    ]);
    expect(project.programs[0].words.slice(2).map((word) => disassemble(word))).toEqual([
      'addi t0, t0, 7',
      'jal zero, -12',
    ]);
  });

  it.each([
    ['.macro m\n\nadd t0, t0, 1\n.endm\nm', 'operand-kind: m', "In the macro 'm', at os.s:3: "],
    ['.macro m a\n.endm\nm 1, 2', 'operand-count: m 1, 2', '1 argument'],
    ['.macro m\nnop', 'invalid-directive: .macro', 'No .endm'],
    ['.endr', 'invalid-directive: .endr', 'Nothing is open'],
    ['.equ a, b\n.equ b, a', 'invalid-expression: b', 'itself'],
    ['.equ t0, 1', 'invalid-directive: .equ', 'no register'],
    ['.space later\nlater:', 'invalid-directive: later', 'known by this line'],
    ['.data\nnop', 'invalid-directive: nop', '.text'],
    ['.asciz hello', 'invalid-directive: hello', 'double quotes'],
    ['.byte 256', 'immediate-truncated: 256', 'becomes 0'],
    ['.wrod 1', 'ignored-directive: .wrod', "'.word'"],
    ['.include "none.s"', 'include-not-found: "none.s"', 'Cannot find'],
    ['.include "os.s"', 'include-not-found: "os.s"', 'includes itself'],
    ['.macro m\nm\n.endm\nm', 'expansion-limit: m', '64 deep'],
    ['.rept 1000\n.rept 1000\n.endr\n.endr', 'expansion-limit: .rept 1000', '250,000 statements'],
    ['.rept 1 << 40\n.endr', 'expansion-limit: 1 << 40', '250,000'],
    ['.macro m a\nm \\a\\a\\a\\a\\a\\a\\a\\a\n.endm\nm x', 'expansion-limit: m x', '16 MiB'],
    ['.space 0x1000000', 'expansion-limit: .space', '4 MiB'],
  ])('%j gets %s', (text, mark, phrase) => {
    const program = assembleOs(text, QUIET);
    expect([marks(program), program.problems[0].message]).toEqual([[mark], expect.stringContaining(phrase)]);
  });

  it('are refused where their data runs into another program', () => {
    const files = projectFiles('.data\n.space 0x4000000', { user: '.data\n.word 1' }, { ...QUIET, initial_pc: 16 });
    expect(loadVirtual(files).problems).toMatchObject([
      { code: 'program-overlap', message: expect.stringContaining('the data of user') },
    ]);
  });

  it('get a portability warning unless dropping them changes nothing', () => {
    expect(marks(assembleOs('.text\n.align 4\nnop\n.align 3\n.data\nx: .word 1\n.equ A, 1'))).toEqual([
      'dropped-line: .align',
      'dropped-line: .word',
      'dropped-line: .equ',
    ]);
  });

  it('are written out by fixing all, into the same words', () => {
    const text = `${GNU_STYLE.slice(0, GNU_STYLE.indexOf('  .align 4'))}  .include "more.s"\n`;
    const project = loadVirtual({ ...projectFiles(text), 'more.s': '.eqv CTR, t2\nli CTR, MASK' });
    const fixed = assembleOs(applyEdits(text, [fixAllPortability({ project, program: project.programs[0] })]));
    expect([marks(fixed), fixed.words]).toEqual([[], project.programs[0].words]);
  });
});

describe('in the editor', () => {
  const LIBRARY = '.equ LIMIT, 5\n.macro leave to\n  j \\to\n  j done\n.endm\nhelper: j done';
  const OS = '.include "lib.s"\nli t0, LIMIT\ndone: leave done';

  it('macros, constants and included files can be navigated and completed', async () => {
    const client = await startServer({ ...projectFiles(OS, {}, QUIET), 'lib.s': LIBRARY });
    const ask = async (method, marked) => {
      const { text, position } = atCursor(marked);
      await client.write('os.s', text);
      return client.ask(method, 'os.s', { position, context: { includeDeclaration: true } });
    };
    expect((await ask('definition', OS.replace('LIMIT', 'LI|MIT'))).map(placeOf)).toEqual(['lib.s:1:6']);
    expect((await ask('definition', OS.replace('leave', 'le|ave'))).map(placeOf)).toEqual(['lib.s:2:8']);
    expect((await ask('definition', OS.replace('lib', 'l|ib'))).map(placeOf)).toEqual(['lib.s:1:1']);
    expect((await ask('references', OS.replace('done:', 'do|ne:'))).map(placeOf).sort()).toEqual([
      'lib.s:4:5',
      'lib.s:6:11',
      'os.s:3:1',
      'os.s:3:13',
    ]);
    expect((await ask('hover', OS.replace('LIMIT', 'LI|MIT'))).contents.value).toContain('= 5');
    expect((await ask('completion', `${OS}\n|`)).map(({ label }) => label)).toEqual(
      expect.arrayContaining(['leave', '.word']),
    );
    expect((await ask('completion', `${OS}\naddi t0, t0, |`)).map(({ label }) => label)).toEqual(['LIMIT']);
    expect((await client.write('lib.s', LIBRARY)).filter(({ severity }) => severity === 1)).toEqual([]);
  });
});

describe('in the debugger', () => {
  const OS =
    '.macro inner\n  addi t0, t0, -1\n.endm\n.macro outer\n1:  inner\n  bnez t0, 1b\n.endm\nli t0, 2\nouter\nli t0, 1\nouter\n.rept 2\nnop\n.endr\nend: j end';

  it('a macro can be stepped over, into and out of', async () => {
    const session = await debugOs(OS, { config: QUIET });
    expect(await session.transcript('next', 'next', 'next', 'stepIn', 'stepIn')).toEqual([
      'next -> step os.s:9',
      'next -> step os.s:10',
      'next -> step os.s:11',
      'stepIn -> step os.s:5',
      'stepIn -> step os.s:2',
    ]);
    expect(await session.stack()).toEqual(['inner (macro) os.s:2', 'outer (macro) os.s:5', 'os os.s:11']);
    expect(await session.transcript('next', 'stepOut', 'next', 'next')).toEqual([
      'next -> step os.s:6',
      'stepOut -> step os.s:13',
      'next -> step os.s:15',
      'next -> halted os.s:15',
    ]);
  });

  it('a breakpoint in a body hits in every call, and one on a call only there', async () => {
    const session = await debugOs(OS, { config: QUIET });
    await session.breakAt('os.s', 6, 11, 13);
    const stops = await session.transcript(...Array(6).fill('continue'));
    expect(stops.map((stop) => stop.split(':')[1])).toEqual(['6', '6', '11', '6', '13', '13']);
  });
});
