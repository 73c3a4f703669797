import { basename } from 'node:path';
import { UserError } from '../../base/support/user-error';
import { count, listed, quoted } from '../../base/support/wording';
import type { Project } from '../../toolchain/project/load-project';
import type { Task } from '../checks/check';
import { CLONING } from './cloning';
import { INTERRUPTS } from './interrupts';
import { POLLING } from './polling';
import { PROCESSSWITCH } from './processswitch';
import { SYSTEMCALLS } from './systemcalls';

export const TASKS: readonly Task[] = [SYSTEMCALLS, POLLING, INTERRUPTS, PROCESSSWITCH, CLONING];

const KNOWN = `There are checks for the five tasks of the 2024 handout: ${listed(
  TASKS.map(({ id }) => id),
  'and',
)}.`;

function taskByFileName({ source, config }: Project): Task | undefined {
  const names = [config.programs.at(0)?.file ?? '', source.path].map((path) =>
    basename(path)
      .toLowerCase()
      .replace(/[^a-z]/g, ''),
  );
  return names.map((name) => TASKS.find(({ id }) => name.includes(id))).find((task) => task !== undefined);
}

/** The task that is asked for, or else the config's, or else the one that the files are named after. */
export function taskOf(project: Project, wanted?: string): Task {
  const { config, source } = project;
  const id = wanted ?? config.task;
  // Later editions use some of the same file names for other tasks.
  const task =
    id === undefined
      ? config.edition.hasHandoutCalls
        ? taskByFileName(project)
        : undefined
      : TASKS.find((known) => known.id === id);
  const name = basename(source.path);
  if (!task && id !== undefined) throw new UserError(`RV Lab has no checks for the task ${quoted(id)}. ${KNOWN}`);
  if (!task) {
    const reason = config.edition.hasHandoutCalls
      ? 'its file names tell no task'
      : `it is for the ${config.edition.year} edition`;
    throw new UserError(
      `RV Lab has no checks for ${name}: ${reason}. ${KNOWN} Name one with --task, or with "task" in the config.`,
    );
  }
  if (config.programs.length - 1 < task.userPrograms) {
    throw new UserError(
      `The checks for ${task.id} need ${name} to list ${count(task.userPrograms, 'user program')}, whose place they take.`,
    );
  }
  return task;
}
