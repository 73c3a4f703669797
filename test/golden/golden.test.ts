import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadProject } from '../../emulator/project/load-project';
import { disk } from '../../host/disk';
import { rvlab } from '../support/cli';
import { folderWith } from '../support/files';
import { TestMachine } from '../support/machines';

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

  it('reaches the same state in one run as step by step, at every limit', () => {
    const project = loadProject(config, disk);
    const stateOf = ({ hart, devices, text }) => [
      hart.cycle,
      hart.instructions,
      hart.pc,
      hart.mode,
      [...hart.registers],
      hart.csrs.read(0x344),
      devices.nextEvent,
      text,
    ];
    const stepped = new TestMachine(project, keysAt);
    while (stepped.hart.cycle < maxCycles) {
      stepped.step();
      const straight = new TestMachine(project, keysAt);
      straight.run(stepped.hart.cycle);
      expect(stateOf(straight)).toEqual(stateOf(stepped));
    }
  });
});
