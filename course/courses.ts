import { fileSystem } from '#host/files';
import { basename, join, relative, resolve } from '#host/paths';
import { EDITIONS } from '../base/board/editions';
import { UserError } from '../base/support/user-error';
import { count, listed, quoted } from '../base/support/wording';
import { formatReport, isError, ProblemList, reportOf } from '../base/text/problems';
import { SourceText } from '../base/text/source-text';
import { disk } from '../host/disk';
import { parseConfig } from '../toolchain/config/parse-config';
import type { FileAccess } from '../toolchain/project/file-access';
import type { Project } from '../toolchain/project/load-project';
import { type Course, COURSE_FILE, type Task } from './course';
import { courseFileOf } from './file/locate';
import { readCourse } from './file/read-course';
import { FILES_2024 } from './samples-2024';

export const EDITION_IDS = EDITIONS.map(({ year }) => String(year));

const EDITIONS_FOLDER = join(fileSystem.shippedFolder, 'editions');

const editions = new Map<string, Course>();

export function editionFiles(id: string): { source: SourceText; files: FileAccess } {
  const folder = join(EDITIONS_FOLDER, id);
  const sample = (path: string): string | undefined =>
    id === '2024' ? FILES_2024.get(relative(folder, path).replaceAll('\\', '/')) : undefined;
  const files: FileAccess = {
    // A file of the edition is never looked for above its folder.
    isFile: (path) => sample(path) !== undefined || (path.startsWith(EDITIONS_FOLDER) && disk.isFile(path)),
    read(path) {
      const text = sample(path);
      return text === undefined ? disk.read(path) : new SourceText(path, text);
    },
  };
  return { source: disk.read(join(folder, COURSE_FILE)), files };
}

function accepted({ course, problems }: ReturnType<typeof readCourse>): Course {
  const errors = problems.filter(isError).map((problem) => formatReport(reportOf(problem)));
  if (errors.length > 0)
    throw new UserError(`${errors.join('\n')}\nNothing is checked until the course file is mended.`);
  return course;
}

/** An edition's year, or the path of a course file or of its folder. Throws a `UserError` if the file has a mistake. */
export function courseNamed(name: string, files: FileAccess = disk): Course {
  if (EDITION_IDS.includes(name)) {
    const edition = editions.get(name) ?? readEdition(name);
    editions.set(name, edition);
    return edition;
  }
  const path = [resolve(name), resolve(name, COURSE_FILE)].find((candidate) => files.isFile(candidate));
  if (path === undefined)
    throw new UserError(`${quoted(name)} is no course file, and none of the editions ${listed(EDITION_IDS, 'and')}.`);
  return accepted(readCourse(files.read(path), files));
}

function readEdition(id: string): Course {
  const { source, files } = editionFiles(id);
  return { ...accepted(readCourse(source, files, false)), id, source: undefined };
}

/** The project's own course file, or else its edition. */
export function courseOf(project: Project): Course {
  return courseNamed(courseFileOf(project) ?? String(project.config.edition.year), project.files);
}

const lettersOf = (path: string): string =>
  basename(path.replaceAll('\\', '/'))
    .replace(/\.[^.]*$/, '')
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, '');

function taskByFileName({ source, config }: Project, { tasks }: Course): Task | undefined {
  const [own, kernel] = [source.path, config.programs.at(0)?.file ?? ''].map(lettersOf);
  const longestFirst = tasks.toSorted((a, b) => b.id.length - a.id.length);
  const sameConfig = tasks.filter(({ configPath }) => lettersOf(configPath) === own);
  const hasKernel = ({ kernelPath }: Task): boolean => lettersOf(kernelPath) === kernel;
  return (
    sameConfig.find(({ config: { path } }) => path === source.path) ??
    sameConfig.find(hasKernel) ??
    tasks.find(hasKernel) ??
    [kernel, own].flatMap((name) => longestFirst.find(({ id }) => name.includes(lettersOf(`${id}.`))) ?? []).at(0) ??
    sameConfig.at(0)
  );
}

/** The task that is asked for, or else the config's, or else the one that the files are named after. */
export function taskOf(project: Project, wanted?: string, course = courseOf(project)): Task {
  const { config, source } = project;
  const id = wanted ?? config.task;
  const task = id === undefined ? taskByFileName(project, course) : course.tasks.find((known) => known.id === id);
  const name = basename(source.path);
  const known = `${course.name} has the ${course.tasks.length > 1 ? 'tasks' : 'task'} ${listed(
    course.tasks.map((other) => other.id),
    'and',
  )}.`;
  if (!task && id !== undefined) throw new UserError(`RV Lab has no checks for the task ${quoted(id)}. ${known}`);
  if (!task)
    throw new UserError(
      `RV Lab has no checks for ${name}: its file names tell no task. ${known} Name one with --task, or with "task" in the config.`,
    );
  if (config.programs.length - 1 < task.userPrograms)
    throw new UserError(
      `The checks for ${task.id} need ${name} to list ${count(task.userPrograms, 'user program')}, whose place they take.`,
    );
  const { year } = parseConfig(new ProblemList(task.config)).edition;
  if (course.source === undefined && year !== config.edition.year)
    throw new UserError(
      `${name} is a config of the ${config.edition.year} edition, and the checks are for ${year}. If that is wrong, set "edition" in it.`,
    );
  return task;
}

/** The courses that submissions may be for. */
export function coursesToExpect(given: Course | undefined): Course[] {
  return [...EDITION_IDS.map((id) => courseNamed(id)), ...(given ? [given] : [])];
}
