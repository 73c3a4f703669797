import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { rvlab } from '../support/cli';
import { DebugSession } from '../support/debug-session';
import { ROOT } from '../support/files';

describe('what was stored with version 1', () => {
  const sample = (name) => join(import.meta.dirname, 'version-1', name);

  it('as a config runs without a warning, and passes its checks', () => {
    const { stdout, stderr } = rvlab(['run', sample('config.json'), '--max-cycles', '2000', '--json']);
    expect([JSON.parse(stdout).display, stderr.includes('warning')]).toEqual([expect.stringContaining('Hi!'), false]);
    expect(rvlab(['check', sample('config.json')]).status).toBe(0);
  });

  it('as a submission earns all its points', () => {
    expect(JSON.parse(rvlab(['grade', sample('submission.zip'), '--json']).stdout)).toMatchObject([
      { points: 32, bonus: 6, passed: true },
    ]);
  });

  it('as a course file grades its solution', () => {
    const { stdout } = rvlab(['grade', sample('course/os'), '--course', sample('course/rvlab.course.json'), '--json']);
    expect(JSON.parse(stdout)).toMatchObject([{ course: 'Systems 101', status: 'graded', total: 6 }]);
  });

  it('as launch entries starts', async () => {
    const text = readFileSync(sample('launch.json'), 'utf8').replaceAll(
      '${workspaceFolder}',
      ROOT.replaceAll('\\', '/'),
    );
    const [config, program, check] = await Promise.all(
      JSON.parse(text).configurations.map((entry) => new DebugSession().begin(entry)),
    );
    expect(await config.stop()).toMatch(/^entry systemcalls\.s:/);
    await program.until(() => program.output('stdout'), 'hi');
    await check.stop();
    expect(check.lastStop.description).toBe('Check passed');
  });
});
