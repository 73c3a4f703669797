import { basename, dirname, join } from '#host/paths';
import { ProblemList } from '../../base/text/problems';
import type { SourceText } from '../../base/text/source-text';
import { looksLikeConfig } from '../../toolchain/config/parse-config';
import { foldersUpFrom, isJsonPath } from '../../toolchain/project/file-access';
import type { Project } from '../../toolchain/project/load-project';
import { COURSE_FILE } from '../course';
import { CourseReader } from './course-reader';
import { readCalls } from './read-calls';

/** The course file at the root of the project that a config belongs to. */
export function courseFileOf({ source, files }: Pick<Project, 'source' | 'files'>): string | undefined {
  return foldersUpFrom(dirname(source.path))
    .map((folder) => join(folder, COURSE_FILE))
    .find((path) => files.isFile(path));
}

/** Also one under another name. */
export function looksLikeCourse({ path, text }: SourceText): boolean {
  return (
    basename(path).toLowerCase() === COURSE_FILE ||
    (isJsonPath(path) &&
      !looksLikeConfig(text) &&
      /"format"\s*:/.test(text) &&
      /"tasks"\s*:/.test(text) &&
      /"checks"\s*:/.test(text))
  );
}

/** A run needs nothing else of its course, so mistakes in the rest of the file do not stop it. */
export function withCourseCalls(project: Project): Project {
  const path = courseFileOf(project);
  if (path === undefined) return project;
  const json = new CourseReader(new ProblemList(project.files.read(path)), project.files);
  const calls = readCalls(json, json.object(json.root()).get('calls')) ?? [];
  return { ...project, config: { ...project.config, calls } };
}
