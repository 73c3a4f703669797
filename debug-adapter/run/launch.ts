import { basename } from '#host/paths';
import { BOARD_NAMES, factsOf } from '../../base/board/boards';
import { DIALECT_NAMES } from '../../base/board/plain/dialect-names';
import { UserError } from '../../base/support/user-error';
import { count, listed } from '../../base/support/wording';
import { isError, reportOf } from '../../base/text/problems';
import { type CheckReplay, replayOf } from '../../course/checks/replay';
import { taskOf } from '../../course/courses';
import { withCourseCalls } from '../../course/file/locate';
import { disk } from '../../host/disk';
import type { Choices } from '../../toolchain/config/on-board';
import { bitmapFrom } from '../../toolchain/config/read-bitmap';
import { loadProject, type Project } from '../../toolchain/project/load-project';
import type { Client } from '../protocol/client';
import { describeChoice } from '../machine-view/choice';

export const DEFAULT_SPEED = 1_000_000;

/** A launch.json can hold anything, so each of these is checked. */
export type LaunchArguments = Partial<
  Record<
    | 'config'
    | 'program'
    | 'stopOnEntry'
    | 'keys'
    | 'speed'
    | 'noDebug'
    | 'check'
    | 'task'
    | 'board'
    | 'dialect'
    | 'args'
    | 'bitmap'
    | 'cwd'
    | 'isExtension',
    unknown
  >
>;

export interface Launch {
  readonly project: Project;
  readonly stopOnEntry: boolean;
  readonly keys: string;
  /** Cycles per second of host time; infinite for "max". */
  readonly speed: number;
  readonly debugging: boolean;
  /** Present when a check is debugged. */
  readonly replay?: CheckReplay;
}

/** The client has been shown the errors in their files, so it needs no dialog about them. */
export class ProjectError extends UserError {}

export function parseSpeed(speed: unknown): number {
  if (speed === 'max') return Infinity;
  const value = typeof speed === 'string' || typeof speed === 'number' ? Number(speed) : NaN;
  if (value > 0) return value;
  throw new UserError(
    `"speed" must be a positive number of cycles per second, or "max", not ${JSON.stringify(speed)}.`,
  );
}

const MAX_PROBLEMS_SHOWN = 50;

function refuseErrors({ problems }: Project, client: Client): void {
  const errors = problems.filter(isError);
  for (const problem of (errors.length > 0 ? errors : problems).slice(0, MAX_PROBLEMS_SHOWN))
    client.showProblem(problem);
  if (errors.length === 0) return;
  const { file, line, column, message: cause } = reportOf(errors[0]);
  const others = errors.length > 1 ? ` (${count(errors.length - 1, 'more error')})` : '';
  const message = `${basename(file)}:${line}:${column}: ${cause}${others}`;
  client.send('rvlab/problem', { file, line, column, message });
  throw new ProjectError(message);
}

function oneOf<Name extends string>(key: string, names: readonly Name[], value: unknown): Name | undefined {
  const name = names.find((candidate) => candidate === value);
  if (value === undefined || name) return name;
  throw new UserError(`"${key}" must be ${listed(names, 'or')}, not ${JSON.stringify(value)}.`);
}

function choicesIn({ board, dialect, args = [], bitmap, cwd }: LaunchArguments): Choices {
  if (!Array.isArray(args) || !args.every((arg) => typeof arg === 'string' || typeof arg === 'number'))
    throw new UserError('"args" must be a list of texts, such as ["input.txt", "3"].');
  return {
    board: oneOf('board', BOARD_NAMES, board),
    dialect: oneOf('dialect', DIALECT_NAMES, dialect),
    args: args.map(String),
    bitmap: bitmapFrom(bitmap),
    cwd: typeof cwd === 'string' ? cwd : undefined,
  };
}

export function prepareLaunch(args: LaunchArguments, client: Client): Launch {
  const targets: unknown[] = [args.config ?? args.program].flat();
  if (targets.length === 0 || !targets.every((target) => typeof target === 'string' && target !== '')) {
    throw new UserError(
      'The launch configuration needs "config", the path of a config, or "program", that of an assembly or ELF file, or a list of assembly files.',
    );
  }
  const keys = args.keys ?? '';
  if (typeof keys !== 'string') throw new UserError('"keys" must be text in double quotes.');
  const speed = args.speed === undefined || args.speed === null ? undefined : parseSpeed(args.speed);
  const { check, task } = args;
  if (check !== undefined && typeof check !== 'string') throw new UserError('"check" must be the name of a check.');
  // A launch.json that was written on Windows has to work for the rest of the team.
  const paths = (targets as string[]).map((target) => {
    const spellings = [target, target.replaceAll('\\', '/')].map((path) => client.pathFrom(path));
    return spellings.find((path) => disk.isFile(path)) ?? spellings[0];
  });
  const loaded = loadProject(paths, disk, choicesIn(args));
  const replay =
    check === undefined
      ? undefined
      : replayOf(loaded, taskOf(loaded, typeof task === 'string' ? task : undefined), check);
  const project = replay?.project ?? withCourseCalls(loaded);
  refuseErrors(project, client);
  const debugging = args.noDebug !== true;
  return {
    project,
    replay,
    keys: (replay?.typed ?? '') + keys,
    speed: speed ?? factsOf(project.config).cyclesPerSecond ?? DEFAULT_SPEED,
    debugging,
    stopOnEntry: debugging && args.stopOnEntry === true,
  };
}

/** One line on what runs, and where its keys come from. */
export function describeLaunch({ project, replay }: Launch): string {
  const { programs, config } = project;
  const [os, ...users] = programs;
  const company =
    users.length > 3
      ? count(users.length, 'user program')
      : listed(
          users.map(({ name }) => name),
          'and',
        );
  const files =
    os.sources.length > 3
      ? `${basename(os.source.path)} and ${count(os.sources.length - 1, 'more file')}`
      : listed(
          os.sources.map(({ path }) => basename(path)),
          'and',
        );
  const board = describeChoice(project).name;
  const what = `${files}${replay ? ` with a check's ${factsOf(config).hasKernel ? 'programs and keys' : 'input'}` : users.length > 0 ? ` with ${company}` : ''}`;
  return `Running ${what} on ${board}. This console is its keyboard and display.`;
}
