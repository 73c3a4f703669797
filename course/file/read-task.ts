import { basename, dirname, join, relative } from '#host/paths';
import type { Call } from '../../base/board/calls';
import { printable } from '../../base/support/wording';
import { isError, ProblemList, reportOf } from '../../base/text/problems';
import { SourceText } from '../../base/text/source-text';
import type { Field } from '../../toolchain/config/json-reader';
import { spanOf } from '../../toolchain/config/json-syntax';
import { parseConfig } from '../../toolchain/config/parse-config';
import type { ProgramEntry } from '../../toolchain/config/project-config';
import { findProgramFile } from '../../toolchain/project/file-access';
import { loadConfig, type Project } from '../../toolchain/project/load-project';
import { assembleEntry } from '../../toolchain/project/loaded-program';
import type { Part } from '../checks/check';
import type { Model, Task } from '../course';
import type { CourseReader, Fields } from './course-reader';
import { type ListedCheck, readCheck } from './read-check';

export const TASK_KEYS = [
  'id',
  'title',
  'statement',
  'config',
  'skeleton',
  'model',
  'points',
  'bonus',
  'parts',
  'checks',
];
export const PART_KEYS = ['points', 'essential', 'checks'];

const MAX_POINTS = 10_000;

export interface CourseSetting {
  readonly json: CourseReader;
  readonly calls: readonly Call[];
  readonly isThorough: boolean;
}

const slashed = (path: string): string => path.replaceAll('\\', '/');

/** Where a config's program lies in a project, whether it is there or not. */
function projectPath(written: string, config: SourceText, { folder, files }: CourseReader): string {
  const found = findProgramFile(config.path, written, files);
  if (found !== undefined && !relative(folder, found).startsWith('..')) return slashed(relative(folder, found));
  return slashed(relative(folder, join(written.startsWith('.') ? dirname(config.path) : folder, slashed(written))));
}

/** The teacher's folder may hold a model solution, which has to stay unread. */
function loadWithoutKernel(config: SourceText, field: Field, json: CourseReader): Project | undefined {
  const parsed = parseConfig(new ProblemList(config));
  const [os, ...users] = parsed.programs as (ProgramEntry | undefined)[];
  const kernel = os?.isOs
    ? (findProgramFile(config.path, os.file, json.files) ?? join(dirname(config.path), slashed(os.file)))
    : undefined;
  const project = loadConfig(config, {
    ...json.files,
    isFile: (path) => path === kernel || json.files.isFile(path),
    read: (path) => (path === kernel ? new SourceText(path, '') : json.files.read(path)),
  });
  // The teacher's files may use labels that are the student's to write.
  const own = project.programs.at(0)?.problems ?? [];
  const error = project.problems.find(
    (problem) => isError(problem) && !(problem.code === 'undefined-label' && own.includes(problem)),
  );
  if (error) {
    const { file, line, message } = reportOf(error);
    return json.reject(field, `${basename(file)}:${line}: ${message}`);
  }
  return project.programs.length === users.length + 1 ? project : json.reject(field, 'This config does not load.');
}

function readParts(fields: Fields, owner: Field, listed: readonly ListedCheck[], json: CourseReader): Part[] {
  const counted = listed.filter(({ check }) => !check.isAdvice && check.weight !== 0).map(({ check }) => check.name);
  const judged = listed.filter(({ check }) => !check.isAdvice).map(({ check }) => check.name);
  const essential = listed.filter(({ isEssential }) => isEssential).map(({ check }) => check.name);
  const [parts, points] = [fields.get('parts'), fields.get('points')];
  if (parts && points) json.reject(points, 'A task with "parts" has its points there.');
  if (!parts) {
    if (counted.length === 0 && listed.length > 0)
      json.reject(fields.get('checks') ?? owner, 'None of these checks counts, so no kernel could earn the points.');
    return [
      { points: json.number(json.required(fields, 'points', owner), 0, MAX_POINTS) ?? 0, essential, checks: counted },
    ];
  }
  return json.array(parts, 'A part').map((item) => {
    const own = json.object(item, PART_KEYS);
    const named = (field: Field | undefined, choices: readonly string[]): string[] =>
      json.list(field, 'A check of a part').flatMap((name) => json.choice(name, choices) ?? []);
    const checks = named(json.required(own, 'checks', item), counted);
    if (checks.length === 0) json.reject(item, 'This part has no check that counts.');
    const points = json.number(json.required(own, 'points', item), 0, MAX_POINTS) ?? 0;
    return {
      points,
      checks,
      essential: [...essential.filter((name) => checks.includes(name)), ...named(own.get('essential'), judged)],
    };
  });
}

function readStatement(field: Field | undefined, json: CourseReader): string {
  const isFile = field?.node.type === 'string' && /^\S+\.(md|txt)$/i.test(field.node.value as string);
  return (
    (isFile
      ? json.file(field)?.text
      : json
          .list(field, 'A line')
          .map((line) => json.string(line))
          .join('\n')) ?? ''
  );
}

function readModel(field: Field | undefined, json: CourseReader): Model | undefined {
  const written = json.path(field);
  if (!field || written === undefined) return undefined;
  return { path: join(json.folder, slashed(written)), span: spanOf(field.node) };
}

export function readTask(field: Field, { json, calls, isThorough }: CourseSetting): Task | undefined {
  const { constants } = json;
  const fields = json.object(field, TASK_KEYS);
  const id = json.name(json.required(fields, 'id', field));
  const [configField, checksField] = ['config', 'checks'].map((key) => json.required(fields, key, field));
  const config = json.file(configField);
  const project = config && configField && loadWithoutKernel(config, configField, json);
  if (id === undefined || !config || !project || !checksField) return undefined;

  const [os, ...users] = project.programs;
  const scope = { names: users.map(({ name }) => name), constants, files: json.files };
  const items = json.array(checksField, 'A check');
  if (items.length === 0) json.reject(checksField, 'A task needs at least one check.');
  const listed = items.flatMap((item) => readCheck(item, { json, project, scope, isThorough }) ?? []);
  const runsNothing = ({ check }: ListedCheck): boolean => !check.exercise && check.scenarios.length === 0;
  if (items.length > 0 && listed.length === items.length && listed.every(runsNothing))
    json.reject(checksField, 'None of these checks runs anything, so an empty file would pass them.');
  json.unique(
    listed.map(({ check, field: at }) => ({ name: check.name, field: at })),
    'check',
  );
  const bounded = listed.filter(({ check, origin }) =>
    origin?.checks.some(({ name, judge }) => name === 'memory' && judge === check.judge),
  );
  if (bounded.length > 1) json.reject(bounded[1].field, 'A task can have only one of the built-in memory checks.');
  const skeleton = json.file(fields.get('skeleton'));
  // That reads the files which it includes, and so makes them a part of what is handed out.
  if (skeleton && isThorough) assembleEntry(skeleton, os.entry, project.config, json.files);
  return {
    id,
    title: printable(json.text(fields.get('title')) ?? id),
    statement: readStatement(fields.get('statement'), json).trim(),
    isBonus: json.boolean(fields.get('bonus')) ?? false,
    parts: readParts(fields, field, listed, json),
    checks: listed.map(({ check }) => check),
    userPrograms: Math.max(0, ...listed.flatMap(({ check }) => check.scenarios.map(({ programs }) => programs.length))),
    memoryBound: bounded.at(0)?.origin?.memoryBound,
    numbers: [
      ...new Set([
        ...listed.flatMap(({ origin }) => origin?.numbers ?? []),
        ...calls.flatMap(({ a7, a6 }) => [a7, a6 ?? a7]),
        ...constants.values(),
      ]),
    ],
    calls,
    config,
    configPath: slashed(relative(json.folder, config.path)),
    kernelPath: projectPath(os.entry.file, config, json),
    libraries: os.sources.slice(1),
    skeleton: skeleton?.text,
    skeletonPath: skeleton && slashed(relative(json.folder, skeleton.path)),
    model: readModel(fields.get('model'), json),
    programs: new Map(users.map(({ entry, source }) => [projectPath(entry.file, config, json), source])),
  };
}
