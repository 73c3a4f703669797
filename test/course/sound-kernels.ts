// The sound kernels of every edition. This needs no test runner, so that the benchmarks can use it.
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { SourceText } from '../../base/text/source-text';
import { Checker } from '../../course/checks/run-checks';
import { courseNamed } from '../../course/courses';
import { projectWith } from '../../course/task-project';

const read = (path) => readFileSync(resolve(path), 'utf8');
const STYLES = 'test/course/kernels';
const later = (name) => read(`test/course/later-kernels/${name}.s`);
const renamed = (path) => read(path).replaceAll('display_', 'terminal_');

/** In 2026 both calls have one number in a7, and there is one more place. */
const for2026 = (name) =>
  later(name)
    .replace('li t1, 93\n    beq a7, t1, exit', 'li t1, 1\n    beq a6, t1, exit')
    .replace('3172  # 0x1000 - 7', '3040  # 0x1000 - 8');

const SWITCHING = {
  model: renamed('programs/public/os/processswitch.s'),
  stack: renamed(join(STYLES, 'processswitch-stack.s')),
};
const named = (names, textOf = later) => Object.fromEntries(names.map((name) => [name, textOf(name)]));
const PAINTING = named(['paint-registers', 'paint-canvas']);
const SCHEDULERS = ['scheduling-blocks', 'scheduling-stack'];

const BY_TASK = {
  2024: Object.fromEntries(
    courseNamed('2024').tasks.map(({ id, kernelPath }) => [
      id,
      {
        model: read(kernelPath),
        ...named(
          readdirSync(STYLES).filter((file) => file.startsWith(`${id}-`)),
          (file) => read(join(STYLES, file)),
        ),
      },
    ]),
  ),
  2025: {
    systemcalls: {
      model: renamed('programs/public/os/systemcalls.s'),
      stack: renamed(join(STYLES, 'systemcalls-stack.s')),
    },
    paint: PAINTING,
    'paint-bonus': PAINTING,
    processswitch: SWITCHING,
    scheduling: named(SCHEDULERS),
  },
  2026: {
    systemcalls: named(['console-divisors', 'console-string']),
    'systemcalls-bonus': named(['buffer-counters', 'buffer-length']),
    suspend: named(['suspend-lean', 'suspend-full']),
    processswitch: SWITCHING,
    scheduling: named(SCHEDULERS, for2026),
  },
};

export const SOUND_KERNELS = Object.entries(BY_TASK).flatMap(([edition, tasks]) =>
  Object.entries(tasks).flatMap(([task, styles]) =>
    Object.entries(styles).map(([style, text]) => ({ edition, task, style, text })),
  ),
);

export const taskNamed = (edition, id) => courseNamed(edition).tasks.find((task) => task.id === id);

export function checkText(edition, id, text, trialCycles = undefined) {
  const task = taskNamed(edition, id);
  return new Checker(projectWith(task, new SourceText(resolve(task.kernelPath), text)), task, trialCycles).runAll();
}
