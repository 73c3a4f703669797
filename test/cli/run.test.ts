import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { rvlab, startRvlab } from '../support/cli';
import { folderWith, projectFiles, sampleConfig } from '../support/files';
import { endlessPrinterConfig } from '../support/kernels';

const POLLING = sampleConfig('task2-polling');
const runAlone = (text, ...args) => rvlab(['run', 'a.s', ...args], { cwd: folderWith({ 'a.s': text }) });

describe('rvlab run', () => {
  it('reports the final state as JSON, with unsigned numbers', () => {
    const { status, stdout } = runAlone(
      'li t0, -2\nsw t0, 0(zero)\nli t1, 65\nsw t1, display_data, t2\nend: j end',
      '--json',
      '--dump',
      '0:2',
      '--dump',
      '0xffff0000:1',
    );
    const result = JSON.parse(stdout);
    expect(status).toBe(0);
    expect(result).toMatchObject({
      reason: 'halted',
      cycles: 10,
      instructions: 8,
      pc: 28,
      mode: 'M',
      display: 'A',
      csrs: { mcause: 0, mip: 0x800 },
    });
    expect(result.memory).toEqual({ '0x00000000': 0xfffffffe, '0x00000004': 0, '0xffff0000': 20 });
    expect([result.registers.length, result.registers[5]]).toEqual([32, 0xfffffffe]);
  });

  it('begins no instruction at the limit, but finishes the one it has begun', () => {
    const cyclesAt = (limit) => JSON.parse(runAlone('a: lw t0, 0(zero)\nj a', '--json', '--max-cycles', limit).stdout);
    expect(['0', '1', '2'].map(cyclesAt)).toMatchObject([0, 2, 2].map((cycles) => ({ reason: 'cycle-limit', cycles })));
  });

  it('dumps memory on stderr without --json', () => {
    expect(runAlone('li t0, 7\nsw t0, 16(zero)\na: j a', '--dump', '16:1')).toEqual({
      status: 0,
      stdout: '',
      stderr:
        'rvlab: Halted after 5 cycles, at a.s:3, where the program stays in a loop with no interrupt enabled.\n0x00000010: 0x00000007\n',
    });
  });

  it.each([
    [[], 'piped ä\n'],
    [['--keys', 'queued'], 'queued'],
    [['--key-at', '50::', '--key-at', '20:\\n'], '\n:'],
  ])('with %j the display shows %j', (args, stdout) => {
    expect(rvlab(['run', POLLING, '--max-cycles', '20000', ...args], { input: 'piped ä\n' })).toEqual({
      status: 0,
      stdout,
      stderr: expect.stringMatching(
        /^rvlab: Reached the cycle limit after 20,000 cycles, at polling.s:\d+ \(wait_for_key\), where the kernel waits for a key.\n$/,
      ),
    });
  });

  it('takes keys as they come, and halts once none can come any more', async () => {
    const cwd = folderWith(
      projectFiles(readFileSync(join(POLLING, '../../programs/public/os/interrupts.s'), 'utf8'), {
        fibonacci: 'a: j a',
      }),
    );
    const { child, output, status } = startRvlab(['run', 'config.json'], { cwd });
    child.stdin.write('one');
    await expect.poll(() => output.stdout, { timeout: 20_000 }).toBe('one');
    child.stdin.end(' two');
    expect([await status, output.stdout]).toEqual([0, 'one two']);
  });

  it('does not wait for a pipe that stays silent', async () => {
    expect(await startRvlab(['run', POLLING, '--max-cycles', '5000']).status).toBe(0);
  });

  it('exits with 3 where there is no instruction', () => {
    const { status, stdout, stderr } = runAlone('nop\nj 64', '--json', '--board', 'course');
    expect([status, JSON.parse(stdout).reason]).toEqual([3, 'no-instruction']);
    expect(stderr).toBe(
      [
        'rvlab: cycle 2: No instruction at 0x00000044. The jump at a.s:2 went there. [no-instruction]',
        '  The cause is at a.s:2.',
        '    2 | j 64',
        '  This line jumps to an address where there is no instruction.\n',
      ].join('\n'),
    );
  });

  it('exits with 3 when the program writes across all memory', { tags: 'long' }, () => {
    const { status, stdout, stderr } = runAlone('li t1, 4096\na: sw t1, 32(t0)\nadd t0, t0, t1\nj a', '--json');
    expect([status, stderr]).toEqual([3, expect.stringContaining('a.s:2 needs another page')]);
    expect(JSON.parse(stdout).reason).toBe('memory-limit');
  });

  it('runs nothing if there is an assembly error, and prints every one', () => {
    const { status, stderr } = runAlone('frob\n  j nowhere');
    expect(status).toBe(2);
    expect(stderr).toMatch(/^a\.s:1:1: error: .* \[unknown-mnemonic\]\na\.s:2:5: error: .* \[undefined-label\]\n$/);
  });

  it.each([
    [['run'], 'missing required argument'],
    [['run', 'nowhere.json'], 'no such file'],
    [['run', 'configs'], 'it is a folder'],
    [['run', POLLING, '--max-cycles', '1e3'], 'whole number'],
    [['run', POLLING, '--key-at', '5:ab'], 'CYCLE:CHAR'],
    [['run', POLLING, '--dump', '0xf00'], 'ADDRESS:WORDS'],
    [['run', POLLING, '--trace', 'no/such/folder/t.txt'], 'Cannot write the trace'],
    [['frob'], 'unknown command'],
    [[], 'Usage: rvlab'],
  ])('%j is bad usage', (args, phrase) => {
    const { status, stderr } = rvlab(args);
    expect([status, stderr]).toEqual([2, expect.stringContaining(phrase)]);
    expect(stderr).not.toMatch(/\n\s+at /);
  });

  it('does not write a trace over a source file', () => {
    const cwd = folderWith({ 'a.s': 'a: j a' });
    expect(rvlab(['run', 'a.s', '--trace', 'a.s'], { cwd }).status).toBe(2);
    expect(readFileSync(join(cwd, 'a.s'), 'utf8')).toBe('a: j a');
  });

  it('ends once the input has ended and the program only waits for a key, unless it has a cycle limit', () => {
    const { status, stdout, stderr } = rvlab(['run', POLLING], { input: 'hi\n' });
    expect([status, stdout, stderr]).toEqual([0, 'hi\n', expect.stringContaining('The input has ended')]);
    const reasonWith = (...args) =>
      JSON.parse(rvlab(['run', POLLING, '--json', ...args], { input: 'hi' }).stdout).reason;
    expect([reasonWith(), reasonWith('--max-cycles', '5000000')]).toEqual(['input-ended', 'cycle-limit']);
  });

  it('ends cleanly when its reader goes away', async () => {
    const { child, output, status } = startRvlab(['run', endlessPrinterConfig()]);
    child.stdout.once('data', () => child.stdout.destroy());
    expect([await status, output.stderr]).toEqual([0, '']);
  });

  it.skipIf(process.platform === 'win32')('ends cleanly on Ctrl+C, with a whole trace', async () => {
    const trace = join(folderWith(), 'trace.txt');
    const { child, output, status } = startRvlab(['run', endlessPrinterConfig(), '--trace', trace]);
    child.stdout.once('data', () => child.kill('SIGINT'));
    expect([await status, output.stderr]).toEqual([130, '']);
    expect(readFileSync(trace, 'utf8').slice(-100)).toMatch(/\n\d+ [MU] \w{8} \w{8}( \w+=\w{8})?\n$/);
  });

  it.each(['run', 'lint', 'dap', 'lsp'])('is listed in the help with %s, which has its own', (command) => {
    expect(rvlab(['--help']).stdout).toContain(`\n  ${command} `);
    expect(rvlab([command, '--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining(`Usage: rvlab ${command}`),
    });
  });
});

it('rvlab run explains a clobbered register and an interrupt storm on stderr', () => {
  const { status, stderr } = rvlab(['run', 'test/golden/2024-timer-uncleared/config.json', '--max-cycles', '1000']);
  expect(status).toBe(0);
  expect(stderr.split('\n')).toEqual([
    'rvlab: cycle 58: user goes on with other values in t0 and t1 than it had at the timer interrupt in cycle 51. [lost-register]',
    '  The cause is at os.s:13.',
    '    13 | lw t0, 0(s0)',
    "  This line overwrites the program's t0 before the handler has saved it.",
    '    os.s:14, cycle 53: t0 becomes 0x65.',
    '  Look also at os.s:16.',
    '    16 | csrr t1, mip',
    "  This line overwrites the program's t1 before the handler has saved it.",
    expect.stringContaining('Hint: A program must not notice a trap.'),
    expect.stringMatching(/^rvlab: cycle 75: The handler is re-entered for ever .* \[trap-storm\]$/),
    '  Look at the way that the run takes through os.s:16.',
    '    16 | csrr t1, mip',
    expect.stringMatching(/^ {2}Nothing on this way clears mip.MTIP .* The way taken is lines 13-17.$/),
    expect.stringContaining('Hint: A trap comes again'),
    expect.stringContaining('Reached the cycle limit'),
    '',
  ]);
});
