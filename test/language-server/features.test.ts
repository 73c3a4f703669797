import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { applyEdits } from '../../base/text/source-text';
import { fixAllPortability } from '../../language-server/features/fix-all';
import { format } from '../../language-server/features/format';
import { assembleOs, marks } from '../support/assembly';
import { rvlab } from '../support/cli';
import { projectFiles } from '../support/files';
import { CORRECT_KERNELS } from '../support/kernels';
import { atCursor, placeOf, startServer } from '../support/language-client';
import { loadVirtual, runSnippet } from '../support/machines';

const USER = 'job:\nla t0, mtime\nj job';
const FILES = projectFiles('', { job: USER }, { memory_mapped_registers: { mtime: '0x1000' } });
const WHOLE = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };

const edited = (text, edits) => TextDocument.applyEdits(TextDocument.create('', '', 0, text), edits);

let shared;
beforeAll(async () => {
  const cleanUps = [];
  shared = await startServer(FILES, undefined, undefined, {}, (cleanUp) => cleanUps.unshift(cleanUp));
  return () => cleanUps.forEach((cleanUp) => cleanUp());
});

/** Sends a request at the `|` of an OS that also has an error, since everything has to work in spite of one. */
async function check(method, marked, params = {}) {
  const { text, position } = atCursor(`${marked}\nfrob`);
  await shared.write('os.s', text);
  return shared.ask(method, 'os.s', { position, ...params });
}

describe('hover', () => {
  it.each([
    [
      'nop\nl|w t0, 4(sp)',
      [
        'lw rd, offset(rs1)',
        'Load word** · 2 cycles',
        'rd = the 4 bytes at rs1 + offset',
        '-2048 to 2047',
        '0x00000004:  lw t0, 4(sp)  # 00412283',
      ],
    ],
    [
      'l|i t0, 0x800',
      ['2 cycles', '0x00000000:  lui t0, 0x1  # 000012b7\n0x00000004:  addi t0, t0, -2048  # 80028293'],
    ],
    ['ad|d t0', ['add rd, rs1, rs2']],
    ['csrr t0, mst|atus', ['CSR 0x300', '| MPP | 12-11 | 0x1800 |']],
    ['mv x1|7, t0', ['**a7** · x17', 'system call']],
    ['nop\nhe|re: j here', ['`here` = 0x00000004']],
    ['la t0, mt|ime', ['0x00001000', 'clock']],
    ['la t0, jo|b', ['0x04000000', 'job.s']],
    ['li t0, 0x8|80\nj a\na: mv t1, t0\ncsrs mie, t1', ['`0x880` = MTIE | MEIE, set in mie on line 4']],
    ['a: j a\nli t0, 0x18|01\ncsrw mstatus, t0', ['MPP=machine | 0x1 (no field of mstatus)']],
    ['csrsi mstatus, |8', ['`0x8` = MIE']],
    ['li a0, 6|5', ["65 = 0x41 = 0b1000001 = `'A'`"]],
  ])('on %j explains it', async (marked, phrases) => {
    const { contents } = await check('hover', marked);
    for (const phrase of phrases) expect(contents.value).toContain(phrase);
  });
});

describe('navigation', () => {
  it.each([
    ['definition', 'nop\n  Loop: add t0, lo|op', ['os.s:2:3']],
    ['definition', '1: j 1|f\n1: nop', ['os.s:2:1']],
    ['definition', 'la t0, j|ob', ['job.s:2:1']],
    ['definition', 'la t0, mti|me', ['config.json:11:6']],
    ['references', 'a|: j a\nb: la t0, A+4', ['os.s:1:1', 'os.s:1:6', 'os.s:2:11']],
    ['references', 'la t0, mti|me', ['config.json:11:6', 'os.s:1:8', 'job.s:2:8']],
  ])('%s at %j is %j', async (method, marked, places) => {
    expect((await check(method, marked, { context: { includeDeclaration: true } })).map(placeOf)).toEqual(places);
  });

  it('highlights a register under both names, writes apart from reads', async () => {
    const found = await check('documentHighlight', 'add t|0, x5, t1\nsw t0, 0(sp)');
    expect(found.map(({ range, kind }) => [range.start.line, kind])).toEqual([
      [0, 3],
      [0, 2],
      [1, 2],
    ]);
  });

  it('renames a user program in the config and in every file', async () => {
    const { changes } = await check('rename', 'la t0, j|ob', { newName: 'task' });
    const after = Object.entries(changes).map(([uri, edits]) =>
      edited({ ...FILES, 'os.s': 'la t0, job' }[uri.split('/').at(-1)], edits),
    );
    expect(after).toEqual([
      FILES['config.json'].replace('"job"', '"task"'),
      'la t0, task',
      USER.replaceAll('job', 'task'),
    ]);
  });

  it.each([
    ['a|: nop\nb: nop', 'B', 'taken'],
    ['a|: nop', 't0', 'register'],
    ['a|: nop', 'two words', 'no name'],
    ['la t0, mti|me', 'clock', 'machine gives'],
    ['no|p', 'x', 'Only labels'],
  ])('refuses to rename %j to %j', async (marked, newName, phrase) => {
    await expect(check('rename', marked, { newName })).rejects.toThrow(phrase);
  });

  it('has an outline, folds, and finds labels in files that are not open', async () => {
    const client = await startServer(FILES);
    await client.write('os.s', '# one\n# two\nboot:\n  nop\n1: nop\n\n# next\nhandler: frob\n  mret');
    expect(
      (await client.ask('documentSymbol', 'os.s')).map(({ name, detail, range }) => [name, detail, range.end.line]),
    ).toEqual([
      ['boot', '0x0', 4],
      ['handler', '0x8', 8],
    ]);
    expect((await client.ask('foldingRange', 'os.s')).map(({ startLine, endLine }) => [startLine, endLine])).toEqual([
      [2, 4],
      [7, 8],
      [0, 1],
    ]);
    const found = await client.connection.sendRequest('workspace/symbol', { query: 'O' });
    expect(found.map(({ name, location }) => `${name} ${placeOf(location)}`).sort()).toEqual([
      'boot os.s:3:1',
      'job job.s:1:1',
    ]);
  });
});

it('signature help follows the operand', async () => {
  const { signatures, activeParameter } = await check('signatureHelp', 'csrrw t0, |');
  expect(signatures[0].label.slice(...signatures[0].parameters[activeParameter].label)).toBe('csr');
});

it('semantic tokens tell the kinds of names apart', async () => {
  const client = await startServer(FILES);
  await client.write('os.s', 'zero: la t0, job\ncsrrw t0, mie, t0\nj zero\nlw t0, mtime');
  const { data } = await client.ask('semanticTokens/full', 'os.s');
  const types = data
    .filter((_, index) => index % 5 === 3)
    .map((type) => client.capabilities.semanticTokensProvider.legend.tokenTypes[type]);
  expect(types.join(' ')).toBe(
    'function macro variable namespace keyword variable property variable macro function macro variable enumMember',
  );
});

it('settings switch addresses on and lints off', async () => {
  const client = await startServer(FILES);
  const [{ codeDescription }] = await client.write('os.s', 'li zero, 1\na: j a');
  expect(readFileSync(fileURLToPath(codeDescription.href), 'utf8')).toMatch(
    /^# write-to-zero\n\nThe instruction's only effect[^#]*$/,
  );
  expect(await client.ask('inlayHint', 'os.s', { range: WHOLE })).toEqual([]);
  await client.connection.sendNotification('workspace/didChangeConfiguration', {
    settings: { rvlab: { lint: { disabled: ['write-to-zero'] }, inlayHints: { addresses: true } } },
  });
  await client.codes('os.s').toEqual([]);
  expect((await client.ask('inlayHint', 'os.s', { range: WHOLE })).map(({ label }) => label)).toEqual([
    '0x00000000',
    '0x00000008',
  ]);
});

it('rvlab lint prints the same diagnostics, and can leave some out', async () => {
  const text = 'li zero, 1\njal t0\nsrai t0, t0, 1';
  const client = await startServer({ ...FILES, 'os.s': text });
  const codesOf = (...args) =>
    JSON.parse(rvlab(['lint', '--json', ...args], { cwd: client.folder }).stdout).map(({ code }) => code);
  const codes = (await client.write('os.s', text)).map(({ code }) => code);
  expect([codes.length, codesOf('os.s'), codesOf('config.json')]).toEqual([4, codes, codes]);
  expect(codesOf('os.s', '--disable', 'write-to-zero,operand-kind')).toEqual(codes.slice(1));
});

it('a config has links to its files, and lenses to run it', async () => {
  const client = await startServer(FILES, { isExtension: true });
  await client.write('config.json', FILES['config.json']);
  expect((await client.ask('documentLink', 'config.json')).map(({ target }) => target)).toEqual([
    client.uri('os.s'),
    client.uri('job.s'),
  ]);
  expect((await client.ask('codeLens', 'config.json')).map(({ command }) => command.title)).toEqual(['Run', 'Debug']);
});

describe('the formatter', () => {
  it('aligns each paragraph', async () => {
    const text =
      '# top\n  start:\nli t0,5 # five\n\t\tcsrrw   t0 ,mepc,t0\n     # why\n\nloop: addi t0 t0 -1   // down\nbnez t0,loop  \nnop ;nop\nlw t0, 4 +';
    const client = await startServer(FILES);
    await client.write('os.s', text);
    expect(
      edited(text, await client.ask('formatting', 'os.s', { options: { tabSize: 4, insertSpaces: true } })).split('\n'),
    ).toEqual([
      '# top',
      'start:',
      '    li    t0, 5                 # five',
      '    csrrw t0, mepc, t0',
      '    # why',
      '',
      'loop: addi t0 t0 -1             // down',
      '      bnez t0, loop',
      'nop ;nop',
      'lw t0, 4 +',
    ]);
  });

  it('never changes the words, and is done after one pass', { tags: 'long' }, () => {
    const blanks = fc.constantFrom('', ' ', ' ', '\t', '   ', '\u00a0', '\r\n', ' # c\n', '/* c */', ';');
    fc.assert(
      fc.property(
        fc.constantFrom(...CORRECT_KERNELS),
        fc.infiniteStream(blanks),
        fc.boolean(),
        ({ text }, gaps, insertSpaces) => {
          const messy = assembleOs(text.slice(0, 900).replace(/ +|(?=[-(),:])/g, () => gaps.next().value));
          const formatted = (program) =>
            assembleOs(applyEdits(program.source.text, format(program, { tabSize: 4, insertSpaces })));
          const tidy = formatted(messy);
          expect(tidy.source.text).not.toBe(messy.source.text);
          expect([tidy.words, formatted(tidy).source.text]).toEqual([messy.words, tidy.source.text]);
        },
      ),
    );
  });
});

describe('fixing all portability warnings', () => {
  const HABITS = `/* Habits of
 * GNU as. */
Main: Start: li a0, 'a'; li a1, -0x10
#
  beqz zero, 12
  call Twice
  call Twice /* again */
  sw a0, Main+8, t1
  lw\u00a0a2, Main+8
  lui t0, %hi(.L2)
  addi t0, t0, %lo(.L2)
  jalr t0
  li a3, End-Twice
  csrw mscratch, 8
  csrr a4, 0x340
  j 1f
Twice: add a0, a0, a0; ret
End:
.L2: li a5, 0b11
  jr 0(ra)
1: li ra, 0; li t0, 0; li t1, 0
2:`;

  it("gives the course's dialect, and a program that does the same", () => {
    const project = loadVirtual(projectFiles(`${HABITS} nop`));
    const fixed = applyEdits(project.programs[0].source.text, [
      fixAllPortability({ project, program: project.programs[0] }),
    ]);
    expect(marks(assembleOs(fixed))).toEqual([]);
    const registersAfter = (text) => [...runSnippet(text).hart.registers.subarray(0, 32)];
    expect(registersAfter(fixed)).toEqual(registersAfter(HABITS));
    expect(registersAfter(fixed).slice(10, 16)).toEqual([194, -16, 194, 8, 8, 3]);
  });

  it('is one action, beside the fix for the line and a way to ignore it', async () => {
    const text = "Loop: li t0, 'a'\nj Loop";
    const client = await startServer(FILES);
    await client.write('os.s', text);
    const results = async (context) => {
      const actions = await client.ask('codeAction', 'os.s', {
        range: { start: { line: 0, character: 14 }, end: { line: 0, character: 14 } },
        context,
      });
      return actions.map(({ edit }) => edited(text, edit.changes[client.uri('os.s')]));
    };
    const all = 'loop:\n    li t0, 97\nj loop';
    expect(await results({ diagnostics: [] })).toEqual([
      'Loop: li t0, 97\nj Loop',
      all,
      "Loop: li t0, 'a' # rvlab-ignore: nonportable-operand\nj Loop",
    ]);
    expect(await results({ diagnostics: [], only: ['source.fixAll'] })).toEqual([all]);
  });
});
