import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { debugOs, debugTask } from '../support/debug-session';
import { lineOf } from '../support/files';
import { kernelText, mutate } from '../support/kernels';

it('a trail leads back from a crash to a wrong address, and on to where that came from', async () => {
  const kernel = mutate('processswitch', 'xori t6, t6, 0x300', 'xori t6, t6, 0x200');
  const at = (fragment) => `processswitch.s:${lineOf(kernel, fragment)}`;
  const session = await debugTask('processswitch', kernel);
  const steps = () => session.bodies('rvlab/trail').at(-1).steps;
  await session.catch('fault', 'clobber');
  expect(await session.go('continue')).toBe(`exception ${at('la t0, handler')}`);
  expect(await session.go('rvlab/travel', { cycle: steps()[0].cycle })).toContain(at('xori t6'));
  expect([await session.value('t6'), await session.value('[0x200]')]).toEqual([
    expect.stringContaining('0x00000100'),
    expect.stringContaining('0x08000000'),
  ]);

  await session.ask('rvlab/why', { expression: 't6' });
  await session.until(() => steps()[0].line, lineOf(kernel, 'li t6, 0x100'));
});

describe('for the extension', () => {
  it('the line that a finding names is the top frame, until the machine moves', async () => {
    const kernel = mutate('processswitch', 'sw t1, 24(t6)', 'sw t1, 28(t6)');
    const session = await debugTask('processswitch', kernel, {}, { isExtension: true });
    await session.catch('clobber');
    await session.go('continue');
    expect(await session.stack()).toEqual([
      `the cause processswitch.s:${lineOf(kernel, 'sw t1, 28')}`,
      'now, in cycle 1,016:',
      expect.stringContaining('fibonacci.s'),
    ]);
    expect(await session.go('next')).toContain('fibonacci.s');
  });

  it('a restart with a typo succeeds, and then ends the session', async () => {
    const session = await debugOs('a: j a', { isExtension: true });
    writeFileSync(join(session.folder, 'os.s'), 'frob');
    await session.ask('restart');
    await session.until(() => session.bodies('rvlab/restartWanted').length, 1);
    await session.ask('rvlab/reload');
    await session.until(() => ['rvlab/problem', 'terminated'].map((name) => session.bodies(name).length), [1, 1]);
  });

  it('a run is outdated only while its files differ, and over at a halt', async () => {
    const session = await debugOs('nop\na: j a');
    const path = join(session.folder, 'os.s');
    writeFileSync(path, 'nop\na: j a # why?');
    expect(await session.ask('rvlab/standing', { path })).toEqual({
      holdsFile: true,
      isOutdated: true,
      state: 'stopped',
    });
    writeFileSync(path, 'nop\na: j a');
    await session.go('continue');
    expect(await session.ask('rvlab/standing', { path: 'other.s' })).toEqual({
      holdsFile: false,
      isOutdated: false,
      state: 'over',
    });
  });

  it.each([
    ['polling', 'console'],
    ['interrupts', 'console'],
    ['processswitch', undefined],
  ])('keys for %s go to: %s', async (task, target) => {
    const session = await debugTask(task, kernelText(task));
    await session.ask('continue');
    await session.until(() => session.bodies('rvlab/status').at(-1).cycle > 100_000, true);
    expect(session.bodies('rvlab/status').at(-1).keyTarget).toBe(target);
  });
});
