import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { debugTask } from '../support/debug-session';
import { lineOf, ROOT } from '../support/files';
import { mutate } from '../support/kernels';

it('the tutorial goes as it says', async () => {
  const tutorial = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8').replaceAll(/\s+/g, ' ');
  const kernel = mutate('processswitch', 'xori t6, t6, 0x300', 'xori t6, t6, 0x200');
  const at = (fragment) => `processswitch.s:${lineOf(kernel, fragment)}`;
  const session = await debugTask('processswitch', kernel);
  const expectShown = async (values) => {
    for (const [expression, value] of Object.entries(values)) {
      expect(await session.value(expression)).toContain(value);
      expect(tutorial).toContain(value);
    }
  };
  const steps = () => session.bodies('rvlab/trail').at(-1).steps;
  await session.catch('fault', 'clobber');
  expect(await session.go('continue')).toBe(`exception ${at('la t0, handler')}`);
  expect(tutorial).toContain(steps()[0].message);
  expect(await session.go('rvlab/travel', { cycle: steps()[0].cycle })).toContain(at('xori t6'));
  await expectShown({ t6: '0x00000100', '[0x200]': '0x08000000' });

  await session.ask('rvlab/why', { expression: 't6' });
  await session.until(() => steps()[0].line, lineOf(kernel, 'li t6, 0x100'));
});
