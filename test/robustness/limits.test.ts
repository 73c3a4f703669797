// @module-tag long
import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { debugOs } from '../support/debug-session';
import { folderWith, RVLAB } from '../support/files';
import { startServer } from '../support/language-client';
import { lacks } from '../support/tools';

const MIB = 2 ** 20;
const includeChain = () =>
  Object.fromEntries(
    Array.from({ length: 80 }, (_, depth) => [depth ? `${depth}.s` : 'a.s', `.include "${depth + 1}.s"`]),
  );

const WRITES_EVERYWHERE = 'lui a1, 1\nloop: sw a1, 0(a0)\nadd a0, a0, a1\nj loop';

function manyTimes(program) {
  const user_programs = Array.from({ length: 40 }, (_, index) => ({
    file: 'user.s',
    address: (index + 1) * 0x5000000,
  }));
  return {
    'a.json': { os_program_file: 'a.s', user_programs, portability_warnings: false },
    'a.s': 'nop',
    'user.s': program,
  };
}

/** What Node reserves before it runs anything: 50 MB in version 20, and ten times that in 24. */
const reservedByNode = () =>
  1024 *
  Number(
    /VmData:\s+(\d+)/.exec(
      spawnSync(process.execPath, ['-p', 'fs.readFileSync("/proc/self/status", "utf8")']).stdout,
    )[1],
  );

/** Runs the first file, under caps on the heap, on the memory of the whole process and on its time. */
function runCapped(files, mebibytes) {
  const command = [
    `--data=${reservedByNode() + mebibytes * MIB}`,
    '--core=0',
    process.execPath,
    '--max-old-space-size=400',
    RVLAB,
    'run',
    Object.keys(files)[0],
  ];
  return spawnSync('prlimit', command, {
    cwd: folderWith(files),
    encoding: 'utf8',
    timeout: 30_000,
    killSignal: 'SIGKILL',
  });
}

describe.skipIf(lacks('prlimit'))('under a cap', () => {
  it.each([
    ['a source file', () => ({ 'a.s': 'nop\n'.repeat(3 * MIB) }), /a\.s: it is larger than the limit of 8 MiB/],
    ['the lines of a file', () => ({ 'a.s': 'x\n'.repeat(3 * MIB) }), /a\.s:200002:1: .*limit of 200,000 statements/],
    ['the statements of a line', () => ({ 'a.s': 'x;'.repeat(3 * MIB) }), /a\.s:1:\d+: .*limit of 200,000 statements/],
    ['a config', () => ({ 'a.json': `{${' '.repeat(9 * MIB)}}` }), /a\.json: it is larger than the limit/],
    [
      'the values of a config',
      () => ({ 'a.json': `[${'1,'.repeat(3 * MIB)}1]` }),
      /a\.json:1:1: .*at most 250,000 values/,
    ],
    [
      'user programs',
      () => ({ 'a.json': { os_program_file: 'a.s', user_programs: Array(257).fill({}) }, 'a.s': 'nop' }),
      /a\.json:3:\d+: .*at most 256/,
    ],
    ['the nesting of a config', () => ({ 'a.json': '['.repeat(MIB) }), /a\.json:1:1: .*nested too deeply/],
    ['the depth of an expression', () => ({ 'a.s': `li a0, ${'('.repeat(MIB)}1` }), /a\.s:1:\d+: error/],
    ['the length of an expression', () => ({ 'a.s': `li a0, ${'1+'.repeat(MIB / 2)}1` }), /a\.s:1:\d+: error/],
    ['the depth of includes', includeChain, /64\.s:1:1: .*more than 64 deep/],
    [
      'repetitions',
      () => ({ 'a.s': '.rept 9999\n.rept 9999\nnop\n.endr\n.endr' }),
      /a\.s:\d:1: .*expands to more than/,
    ],
    ['data', () => ({ 'a.s': '.data\n.space 0x7fffffff' }), /a\.s:2:\d+: error/],
    ['guest memory', () => ({ 'a.s': WRITES_EVERYWHERE }), /512 MiB/],
    ['comments', () => ({ 'a.s': '#\n'.repeat(3 * MIB) }), /a\.s:2000001:\d+: .*2,000,000 tokens/],
    [
      'all data sections',
      () => ({ 'a.s': '.macro m\n.section s\\@\n.space 0x3ffffff, 1\n.endm\n.rept 99\nm\n.endr' }),
      /a\.s:6:1: .*limit is 512 MiB/,
    ],
    [
      'the data of all programs',
      () => manyTimes('.data\n.space 0x3ffffff, 1'),
      /a\.json:\d+:\d+: .*limit of 512 MiB of data/,
    ],
    ['the code of all programs', () => manyTimes('.space 0x3ffff0'), /a\.json:\d+:\d+: .*limit of 16 MiB of code/],
    [
      'the statements of all programs',
      () => manyTimes('.text\n'.repeat(100_000)),
      /a\.json:\d+:\d+: .*limit of 500,000 statements/,
    ],
    [
      'initial memory',
      () => ({
        'a.json': {
          os_program_file: 'a.s',
          initial_memory: Object.fromEntries(
            Array.from({ length: 140_000 }, (_, page) => [`0x${page.toString(16)}000`, 1]),
          ),
        },
        'a.s': 'nop',
      }),
      /^rvlab: The data at 0x\w+ needs another page, .* 512 MiB/,
    ],
  ])('past the limit on %s, a run with little memory ends in a message', (_, make, message) => {
    const { status, stderr } = runCapped(make(), 1250);
    expect([2, 3]).toContain(status);
    expect(stderr).toMatch(message);
    expect(stderr.length).toBeLessThan(1000);
  });

  it('says so when the computer has less memory than the limit', () => {
    const { status, stderr } = runCapped({ 'a.s': WRITES_EVERYWHERE }, 350);
    expect([status, stderr]).toEqual([
      3,
      expect.stringMatching(/a\.s:2 needs another page, and this computer has no room/),
    ]);
  });
});

it('stops a debugged program that writes across all memory, and can step back from there', async () => {
  const session = await debugOs(WRITES_EVERYWHERE, { speed: 'max' });
  expect(await session.go('continue')).toBe('exception os.s:2');
  expect(session.lastStop.text).toContain('limit of 512 MiB');
  await expect(session.ask('writeMemory', { memoryReference: '0xf0000000', data: 'AQ==' })).rejects.toThrow(
    '0xf0000000 needs another page',
  );
  expect(await session.go('stepBack')).toBe('step os.s:4');
});

it('sends an editor every error of a file, and its first thousand warnings', async () => {
  const diagnostics = await (await startServer()).write('os.s', `${'andi a0, a0, 0xfff\n'.repeat(1500)}frob`);
  expect([diagnostics.length, diagnostics.at(-1).code]).toEqual([1001, 'unknown-mnemonic']);
});

it.each([
  [
    'stores to more words than are followed',
    Array.from({ length: 1100 }, (_, index) => `lui t1, ${index + 1}\nsw t1, 0(t1)`).join('\n'),
  ],
  [
    'calls deeper than are followed',
    `jal t1, f0\nj out\nf0: ${Array.from({ length: 70 }, (_, index) => `jal t1, f${index + 1}\nf${index + 1}:`).join('\n')}\nout:`,
  ],
])('the lints say nothing of the registers of a handler with %s', async (_, body) => {
  const client = await startServer();
  const codes = async (work) =>
    (
      await client.write(
        'os.s',
        `la t0, h\ncsrw mtvec, t0\nla t0, u\ncsrw mepc, t0\nmret\nu: ecall\nj u\nh: csrrw t0, mepc, t0\naddi t0, t0, 4\ncsrrw t0, mepc, t0\n${work}\nmret`,
      )
    ).map(({ code }) => code);
  expect(await codes('li t1, 1')).toContain('unsaved-register');
  expect(await codes(body)).not.toContain('unsaved-register');
});

it('refuses more keys than can wait, and keeps those that do', async () => {
  const session = await debugOs('halt: j halt');
  await session.ask('rvlab/type', { text: 'a'.repeat(999_999) });
  await expect(session.ask('rvlab/type', { text: 'bc' })).rejects.toThrow('At most 1,000,000 keys');
  expect(await session.value('type d', 'repl')).toBe('1,000,000 keys queued');
});
