// @module-tag long
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { rvlab, startRvlab } from '../support/cli';
import { folderWith } from '../support/files';

const printing = (bytes, then) =>
  join(
    folderWith({
      'main.s': `.data\ntext: .fill ${bytes}, 1, 61\n.string "\\n"\n.text\nagain: la a0, text\nli a7, 4\necall\n${then}`,
    }),
    'main.s',
  );

it.each([700, 3_000_000])('an endless loop that prints %i bytes at a time ends with its reader', async (bytes) => {
  const { child, output, status } = startRvlab(['run', printing(bytes, 'j again')]);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect([await status, output.stderr]).toEqual([0, '']);
});

it('one very long text arrives whole, and before what follows it', () => {
  const { stdout } = rvlab(['run', printing(3_000_000, 'li a0, 7\nli a7, 1\necall')]);
  expect([stdout.length, stdout.replaceAll('=', '')]).toEqual([3_000_002, '\n7']);
});

it('--json ends an endless loop at its limit', () => {
  expect(rvlab(['run', '--json', printing(700, 'j again')])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('64 MiB'),
  });
});

const packet = (body) =>
  `$${body}#${([...Buffer.from(body)].reduce((sum, byte) => sum + byte) & 255).toString(16).padStart(2, '0')}`;

it('GDB cannot change the code, and can interrupt a loop that prints', async () => {
  const { child, output } = startRvlab(['gdb', printing(70_000, 'j again')]);
  child.stdin.write(packet('M400000,4:13000000') + packet('M10010000,1:41') + packet('c'));
  await expect.poll(() => output.stdout.slice(0, 100), { timeout: 20_000 }).toMatch(/\$E02.*\$OK.*\$O413d/);
  child.stdin.write('\x03');
  await expect.poll(() => output.stdout.slice(-20), { timeout: 20_000 }).toContain('$T02');
  expect(output.stderr).toContain('cannot be changed on the plain board');
});
