import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { debugTask } from '../support/debug-session';
import { lineOf, ROOT } from '../support/files';
import { mutate } from '../support/kernels';

const KERNEL = 'programs/public/os/processswitch.s';

it('the tutorial goes as it says', async () => {
  const tutorial = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');
  const kernel = mutate('processswitch', 'xori t6, t6, 0x300', 'xori t6, t6, 0x200');
  const at = (fragment) => `processswitch.s:${lineOf(kernel, fragment)}`;
  const session = await debugTask('processswitch', kernel);
  const expectShown = async (values) => {
    for (const [expression, value] of Object.entries(values)) {
      expect(await session.value(expression)).toContain(value);
      expect(tutorial).toContain(value);
    }
  };
  await session.catch('fault', 'clobber');
  expect(await session.go('continue')).toBe(`exception ${at('csrrw t6')}`);
  await expectShown({ mepc: '0x00000008' });

  await session.breakAt(KERNEL, lineOf(kernel, 'csrw mepc, t0'));
  expect(await session.go('reverseContinue')).toBe(`breakpoint ${at('csrw mepc, t0')}`);
  await expectShown({ t0: '0x00000000', t6: '0x00000300', '[0x200]': '0x08000000' });

  const { dataId } = await session.ask('dataBreakpointInfo', {
    variablesReference: await session.reference('Registers'),
    name: 't6 (x31)',
  });
  await session.ask('setDataBreakpoints', { breakpoints: [{ dataId, accessType: 'write' }] });
  await session.go('reverseContinue');
  expect(await session.go('stepBack')).toBe(`step ${at('xori t6')}`);
  await expectShown({ t6: '0x00000100' });
});
