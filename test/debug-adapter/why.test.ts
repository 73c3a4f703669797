import { expect, it } from 'vitest';
import { debugOs, debugTask } from '../support/debug-session';
import { lineOf } from '../support/files';
import { mutate } from '../support/kernels';

it('why follows a value back through registers, memory and CSRs, and travel goes to a step', async () => {
  const session = await debugOs('li t0, 7\nsw t0, 16(zero)\nlw t1, 16(zero)\ncsrw mscratch, t1\nli t1, 0\na: j a');
  await session.go('continue');
  const linesOf = async (expression) => {
    const before = session.bodies('rvlab/trail').length;
    await session.ask('evaluate', { expression: `why ${expression}`, context: 'repl' });
    await session.until(() => session.bodies('rvlab/trail').length, before + 1);
    return session
      .bodies('rvlab/trail')
      .at(-1)
      .steps.map(({ line }) => line);
  };
  expect([await linesOf('[16]'), await linesOf('t1'), await linesOf('mscratch')]).toEqual([[1, 2], [5], [1, 2, 3, 4]]);
  await expect(linesOf('t0 + 1')).rejects.toThrow('nothing that a program writes');

  const { cycle } = session.bodies('rvlab/trail').at(-1).steps[2];
  expect(await session.go('evaluate', { expression: `travel ${cycle}`, context: 'repl' })).toContain('os.s:3');
});

it('a broken rule stops the run, going either way, with a trail that leads to its cause', async () => {
  const kernel = mutate('polling', 'andi t0, t0, 1', 'andi t0, t0, 2');
  const session = await debugTask('polling', kernel);
  await session.catch('fault');
  expect(await session.go('continue')).toContain('exception');
  const [cause] = session.bodies('rvlab/trail').at(-1).steps;
  const place = `polling.s:${lineOf(kernel, 'andi t0, t0, 2')}`;
  expect((await session.ask('exceptionInfo')).description).toContain(place);
  await session.transcript('stepIn', 'stepIn');
  expect(await session.go('reverseContinue')).toContain('exception');
  expect(await session.go('rvlab/travel', { cycle: cause.cycle })).toContain(place);
});
