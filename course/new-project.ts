import { fileSystem } from '#host/files';
import { basename, dirname, join, relative, sep } from '#host/paths';
import { applyEdits, modify } from 'jsonc-parser';
import { UserError } from '../base/support/user-error';
import { disk, pathKey } from '../host/disk';
import { reasonOfMaking } from '../host/reasons';
import { type Course, COURSE_FILE, type Task } from './course';
import { readmeOf } from './readme';

export const CONTRIBUTIONS = `# Contributions

Say who did what, and whether you used any AI tools and which.
`;

export const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

export function courseFileIn(folder: string): string | undefined {
  return [join(folder, COURSE_FILE)].find((path) => disk.isFile(path));
}

function bareSkeleton({ title, checks }: Task): string {
  const functions = [...new Set(checks.flatMap(({ exercise }) => exercise?.call?.label ?? []))];
  const parts = checks.some(({ exercise }) => exercise)
    ? [
        'main:\n    # TODO: your program starts here.\n    li a7, 10\n    ecall\n',
        ...functions.map((name) => `    .globl ${name}\n${name}:\n    # TODO\n    ret\n`),
      ]
    : ['boot:\n    # TODO: your kernel starts here.\n    j boot\n'];
  return [`# ${title}. README.md has the task.\n`, ...parts].join('\n');
}

export const skeletonOf = (task: Task): string => task.skeleton ?? bareSkeleton(task);

/** In a project, the path of a model may be that of the student's own file, which has to be packed. */
function withoutModels(text: string, tasks: readonly Task[]): string {
  return tasks.reduce(
    (rest, { model }, index) =>
      model ? applyEdits(rest, modify(rest, ['tasks', index, 'model'], undefined, {})) : rest,
    text,
  );
}

/** The course file's reader sees to it that no model is named twice. This is about copies, and about where it lies. */
function refuseModels(folder: string, files: ReadonlyMap<string, string>, { source, tasks }: Course): void {
  const wordsOf = (text: string): string => text.replace(/\s+/g, ' ').trim();
  if (!source || pathKey(folder) === pathKey(dirname(source.path))) return;
  for (const { id, model } of tasks) {
    if (!model || !disk.isFile(model.path)) continue;
    if (pathKey(model.path).startsWith(join(pathKey(folder), sep)))
      throw new UserError(`The model solution of the task ${id} lies in ${folder}. Choose another folder to hand out.`);
    const solution = wordsOf(disk.read(model.path).text);
    const [copy] = [...files].find(([, text]) => wordsOf(text) === solution) ?? [];
    if (copy !== undefined)
      throw new UserError(
        `Students would get ${copy}, which has the same text as the model solution of the task ${id}.`,
      );
  }
}

/** A teacher's course goes along, so that the project can be checked wherever it is taken. */
function courseFiles({ source, material, tasks }: Course): [string, string][] {
  if (!source) return [];
  const files = material.map(({ path, text }): [string, string] => [
    relative(dirname(source.path), path).replaceAll('\\', '/'),
    text,
  ]);
  const outside = [...files.map(([name]) => name), ...tasks.map(({ kernelPath }) => kernelPath)].find(
    (name) => name.startsWith('../') || /^\w:/.test(name),
  );
  if (outside !== undefined)
    throw new UserError(
      `${source.path} needs ${outside}, which lies outside its folder and so cannot go into a project.`,
    );
  return [[COURSE_FILE, withoutModels(source.text, tasks)], ...files];
}

function projectFiles(course: Course, kernelOf: (task: Task) => string): Map<string, string> {
  const files = new Map(courseFiles(course));
  const configurations: object[] = [{ type: 'rvlab', request: 'launch', name: 'Current file' }];
  for (const task of course.tasks) {
    files.set(task.configPath, task.config.text);
    files.set(task.kernelPath, kernelOf(task));
    for (const [path, { text }] of task.programs) files.set(path, text);
    configurations.push({
      type: 'rvlab',
      request: 'launch',
      name: basename(task.configPath, '.json'),
      config: `\${workspaceFolder}/${task.configPath}`,
    });
  }
  files.set('.vscode/launch.json', json({ version: '0.2.0', configurations })).set('README.md', readmeOf(course));
  return course.source ? files : files.set('CONTRIBUTIONS.md', CONTRIBUTIONS);
}

export interface Made {
  readonly created: string[];
  readonly kept: string[];
}

export function newProject(folder: string, course: Course, kernelOf = skeletonOf): Made {
  const files = projectFiles(course, kernelOf);
  refuseModels(folder, files, course);
  return writeMissing(folder, files);
}

/** A file that exists is kept as it is. */
export function writeMissing(folder: string, files: ReadonlyMap<string, string>): Made {
  const [created, kept]: string[][] = [[], []];
  for (const [name, text] of files) {
    const path = join(folder, name);
    try {
      fileSystem.makeFolders(dirname(path));
      (fileSystem.writeNew(path, text) ? created : kept).push(name);
    } catch (error) {
      throw new UserError(`Cannot write ${path}: ${reasonOfMaking(error)}.`);
    }
  }
  return { created, kept };
}
