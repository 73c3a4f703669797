import { printable } from '../../base/support/wording';
import { distinctProblems, type Problem, type ProblemCode, ProblemList } from '../../base/text/problems';
import type { SourceText } from '../../base/text/source-text';
import type { Field } from '../../toolchain/config/json-reader';
import type { FileAccess } from '../../toolchain/project/file-access';
import type { Course } from '../course';
import { CourseReader } from './course-reader';
import { readCalls } from './read-calls';
import { readTask } from './read-task';

export const COURSE_KEYS = ['format', 'name', 'pointsNote', 'calls', 'constants', 'tasks', '$schema'];

const FORMAT = 1;

/** A key that is misspelt or given twice would silently change what is checked. */
const STRICT_CODES: readonly ProblemCode[] = ['config-unknown-key', 'config-ignored-key'];

/** The course is fit for use if `problems` holds no error. Without `isThorough`, its check programs are not assembled. */
export function readCourse(
  source: SourceText,
  files: FileAccess,
  isThorough = true,
): { course: Course; problems: Problem[] } {
  const problems = new ProblemList(source);
  const json = new CourseReader(problems, files);
  const found = json.root();
  const root = found && { ...found, key: 'A course' };
  const formatField = json.object(root).get('format');
  const isNewer = formatField !== undefined && Number(formatField.node.value) > FORMAT;
  if (isNewer) json.reject(formatField, `This course needs a newer RV Lab: this one reads format ${FORMAT}.`);
  const top = json.object(isNewer ? undefined : root, COURSE_KEYS);
  const required = (key: string): Field | undefined => (root && !isNewer ? json.required(top, key, root) : undefined);
  json.choice(required('format'), [String(FORMAT)]);

  const name = printable(json.text(required('name')) ?? '');
  for (const { key, value } of json.entries(top.get('constants'), 'A name'))
    json.constants.set(json.text(key) ?? '', (json.word(value) ?? 0) | 0);
  const setting = { json, isThorough, calls: readCalls(json, top.get('calls')) ?? [] };
  const tasksField = required('tasks');
  const items = json.array(tasksField, 'A task');
  if (tasksField?.node.children?.length === 0) json.reject(tasksField, 'A course needs at least one task.');
  const tasks = items.flatMap((field) => {
    const task = readTask(field, setting);
    return task ? { name: task.id, field, task } : [];
  });
  json.unique(tasks, 'task');
  const keyOf = (path: string): string => files.keyOf?.(path) ?? path;
  for (const { model } of tasks.map(({ task }) => task))
    if (model && [...json.material.keys()].some((path) => keyOf(path) === keyOf(model.path)))
      json.problems.add(
        'course-invalid',
        model.span,
        'Students would get this model solution, because a skeleton, a config or a check uses the same file.',
      );
  const pointsNote = json.text(top.get('pointsNote'));
  return {
    course: {
      id: name,
      name,
      source,
      pointsNote,
      tasks: tasks.map(({ task }) => task),
      material: [...json.material.values()],
    },
    problems: distinctProblems(problems.sorted()).map((problem) =>
      STRICT_CODES.includes(problem.code) ? { ...problem, severity: 'error' } : problem,
    ),
  };
}
