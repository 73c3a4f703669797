import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { restoreSnapshot, takeSnapshot } from '../../emulator/history/snapshot';
import { disk } from '../../host/disk';
import { loadProject } from '../../toolchain/project/load-project';
import { rvlab } from '../support/cli';
import { folderWith } from '../support/files';
import { TestMachine, wholeState } from '../support/machines';

const cases = readdirSync(import.meta.dirname).filter((name) => /^\d{4}-/.test(name));

it('finds the golden cases', () => expect(cases).toHaveLength(15));

describe.each(cases)('%s', (name) => {
  const read = (file) => readFileSync(join(import.meta.dirname, name, file), 'utf8');
  const config = join(import.meta.dirname, name, 'config.json');
  const { maxCycles, keysAt, display } = JSON.parse(read('expected.json'));

  it("gives the course processor's trace, line for line", () => {
    const trace = join(folderWith(), 'trace.txt');
    const keys = Object.entries(keysAt).flatMap(([cycle, key]) => ['--key-at', `${cycle}:${key}`]);
    const result = rvlab(['run', config, '--max-cycles', String(maxCycles), '--trace', trace, ...keys]);
    expect(result).toMatchObject({ status: 0, stdout: display });
    expect(readFileSync(trace, 'utf8').trimEnd().split('\n')).toEqual(read('trace.txt').trimEnd().split(/\r?\n/));
  });

  it.each(['interpreter', 'jit'])(
    'reaches the same state on the %s in one run as step by step, at every limit',
    (engine) => {
      const project = loadProject(config, disk);
      const stepped = new TestMachine(project, keysAt, 'interpreter');
      const straight = new TestMachine(project, keysAt, engine);
      const atReset = takeSnapshot(straight);
      while (stepped.hart.cycle < maxCycles) {
        stepped.step();
        restoreSnapshot(straight, atReset);
        straight.shown.length = 0;
        straight.run(stepped.hart.cycle);
        expect(wholeState(straight)).toEqual(wholeState(stepped));
      }
      expect([straight.jit.failure, straight.jit.compiledRegions > 0]).toEqual([undefined, engine === 'jit']);
    },
  );
});
