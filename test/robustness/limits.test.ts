import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { debugOs } from '../support/debug-session';
import { folderWith, RVLAB } from '../support/files';

const MIB = 2 ** 20;
const includeChain = () =>
  Object.fromEntries(
    Array.from({ length: 80 }, (_, depth) => [depth ? `${depth}.s` : 'a.s', `.include "${depth + 1}.s"`]),
  );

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
  ['repetitions', () => ({ 'a.s': '.rept 9999\n.rept 9999\nnop\n.endr\n.endr' }), /a\.s:\d:1: .*expands to more than/],
  ['data', () => ({ 'a.s': '.data\n.space 0x7fffffff' }), /a\.s:2:\d+: error/],
  ['guest memory', () => ({ 'a.s': 'lui a1, 1\nloop: sw a1, 0(a0)\nadd a0, a0, a1\nj loop' }), /512 MiB/],
])('past the limit on %s, a run with a small heap ends in a message', (_, make, message) => {
  const files = make();
  const { status, stderr } = spawnSync(
    process.execPath,
    ['--max-old-space-size=400', RVLAB, 'run', Object.keys(files)[0]],
    {
      cwd: folderWith(files),
      encoding: 'utf8',
      timeout: 30_000,
    },
  );
  expect([2, 3]).toContain(status);
  expect(stderr).toMatch(message);
  expect(stderr.length).toBeLessThan(1000);
});

it('refuses more keys than can wait, and keeps those that do', async () => {
  const session = await debugOs('halt: j halt');
  await session.ask('rvlab/type', { text: 'a'.repeat(999_999) });
  await expect(session.ask('rvlab/type', { text: 'bc' })).rejects.toThrow('At most 1,000,000 keys');
  expect(await session.value('type d', 'repl')).toBe('1,000,000 keys queued');
});
