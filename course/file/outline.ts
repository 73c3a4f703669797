import { join } from '#host/paths';
import { UserError } from '../../base/support/user-error';
import { formatReport, isError, ProblemList, reportOf } from '../../base/text/problems';
import type { SourceText } from '../../base/text/source-text';
import type { FileAccess } from '../../toolchain/project/file-access';
import { CourseReader } from './course-reader';

/** The paths of the tasks' configs and model solutions. */
export interface Outline {
  readonly configs: readonly string[];
  readonly models: readonly string[];
}

/** Packing needs nothing else of a course, so a mistake in a check or in a user program does not stop it. */
export function outlineOf(source: SourceText, files: FileAccess): Outline {
  const problems = new ProblemList(source);
  const json = new CourseReader(problems, files);
  const tasks = json.array(json.object(json.root()).get('tasks'), 'A task').map((task) => json.object(task));
  const pathsAt = (key: string): string[] =>
    tasks
      .flatMap((task) => json.path(task.get(key)) ?? [])
      .map((path) => join(json.folder, path.replaceAll('\\', '/')));
  const outline = { configs: pathsAt('config'), models: pathsAt('model') };
  // Going on could leave out a task's file, or pack a model.
  const error = problems.sorted().find(isError);
  if (error)
    throw new UserError(`${formatReport(reportOf(error))}\nNothing is packed until the course file is mended.`);
  return outline;
}
