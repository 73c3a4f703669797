import { fileSystem } from '#host/files';
import { join } from '#host/paths';
import { zipSync } from 'fflate';
import { attempt, UserError } from '../base/support/user-error';
import { listed } from '../base/support/wording';
import { distinctProblems, isError, type Problem, PROBLEM_KINDS } from '../base/text/problems';
import { SourceText } from '../base/text/source-text';
import { disk, pathKey } from '../host/disk';
import { configsBelow } from '../host/find-configs';
import { reasonOf } from '../host/reasons';
import { isAssemblyPath } from '../toolchain/project/file-access';
import { loadConfig } from '../toolchain/project/load-project';
import { assembleEntry } from '../toolchain/project/loaded-program';
import type { TaskReport } from './check-task';
import { COURSE_FILE } from './course';
import { coursesToExpect } from './courses';
import { type Outline, outlineOf } from './file/outline';
import { CONTRIBUTIONS, courseFileIn } from './new-project';
import { isFolder, programsIn, workIn } from './packing-list';
import { tallyOf } from './reports/text';

export interface Packed {
  readonly path: string;
  readonly files: readonly string[];
  /** What the course's assembler would refuse or get wrong. */
  readonly problems: readonly Problem[];
  /** What is wrong with CONTRIBUTIONS.md, if anything. */
  readonly contributions?: string;
}

function timestamp(time: Date): string {
  const [month, ...rest] = [
    time.getMonth() + 1,
    time.getDate(),
    time.getHours(),
    time.getMinutes(),
    time.getSeconds(),
  ].map((part) => String(part).padStart(2, '0'));
  return `${time.getFullYear()}${month}${rest[0]}_${rest.slice(1).join('')}`;
}

const isRefused = (problem: Problem): boolean => isError(problem) || PROBLEM_KINDS[problem.code] === 'portability';

/** Each file is judged under the project's configs or the handout's, whatever they say about portability warnings. */
function courseProblems(folder: string, names: readonly string[]): Problem[] {
  const standard = coursesToExpect(undefined).flatMap(({ tasks }) =>
    tasks.map(({ configPath, config }) => new SourceText(join(folder, configPath), config.text)),
  );
  const projects = [...configsBelow([folder], disk), ...standard].map((config) =>
    loadConfig(config, disk, { portable: true }),
  );
  const programs = projects.flatMap((project) => project.programs);
  const problems = names.filter(isAssemblyPath).flatMap((name) => {
    const key = pathKey(join(folder, name));
    const { config } = projects[0];
    const program =
      programs.find(({ source }) => pathKey(source.path) === key) ??
      assembleEntry(disk.read(join(folder, name)), config.programs[0], config, disk);
    return program.problems;
  });
  return distinctProblems(problems.filter(isRefused));
}

/** A teacher's course is graded with RV Lab's own assembler, under the configs of its tasks. */
function taskProblems({ configs }: Outline): Problem[] {
  const problems = configs.flatMap(
    (path) => loadConfig(disk.read(path), disk).programs.find(({ isOs }) => isOs)?.problems ?? [],
  );
  return distinctProblems(problems.filter(isRefused));
}

/** Headings and comments are no one's own words either, which also tells most templates of a course. */
function complaintAbout(path: string): string | undefined {
  if (!disk.isFile(path)) return 'CONTRIBUTIONS.md is missing, and the course asks for it.';
  const wordsOf = (text: string): string => text.replace(/<!--[^]*?-->|^#+ .*|\s/gm, '');
  const words = wordsOf(attempt(() => disk.read(path).text) ?? 'unreadable');
  return words === '' || words === wordsOf(CONTRIBUTIONS)
    ? 'CONTRIBUTIONS.md is still the template. Write there who did what, and which AI tools you used.'
    : undefined;
}

/** One sentence, or nothing if all pass. A task with several configs is named once. */
export function failingTasks(reports: readonly TaskReport[]): string | undefined {
  const failing = new Map(reports.flatMap(({ result }) => (result.passed ? [] : [[result.task, tallyOf(result)]])));
  const names = [...failing].map(([task, tally]) => `${task} (${tally} checks pass)`);
  if (names.length === 0) return undefined;
  return `${names.length > 1 ? 'These tasks still fail' : 'This task still fails'}: ${listed(names, 'and')}.`;
}

export function isProject(folder: string): boolean {
  return isFolder(join(folder, 'programs')) || courseFileIn(folder) !== undefined;
}

/** Writes `submissions/submission_YYYYMMDD_HHMMSS.zip`, and never over an earlier one. */
export function pack(folder: string): Packed {
  if (!isProject(folder)) throw new UserError(`${folder} has no folder programs/ to pack, and no ${COURSE_FILE}.`);
  try {
    const course = courseFileIn(folder);
    const outline = course === undefined ? undefined : outlineOf(disk.read(course), disk);
    const contributions = join(folder, 'CONTRIBUTIONS.md');
    const work = outline ? workIn(folder, outline) : programsIn(folder);
    const files = disk.isFile(contributions) ? [...work, 'CONTRIBUTIONS.md'] : work;
    const problems = outline ? taskProblems(outline) : courseProblems(folder, files);
    const zip = zipSync(Object.fromEntries(files.map((name) => [name, fileSystem.read(join(folder, name))])));
    const pathAt = (time: number): string => join(folder, 'submissions', `submission_${timestamp(new Date(time))}.zip`);
    let time = Date.now();
    fileSystem.makeFolders(join(folder, 'submissions'));
    while (!fileSystem.writeNew(pathAt(time), zip)) time += 1000;
    // Only the editions ask for that file.
    return { path: pathAt(time), files, problems, contributions: outline ? undefined : complaintAbout(contributions) };
  } catch (error) {
    throw error instanceof UserError ? error : new UserError(`Cannot pack ${folder}: ${reasonOf(error)}.`);
  }
}
