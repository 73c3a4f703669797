import { UserError } from '../base/support/user-error';
import { count, printable } from '../base/support/wording';
import { courseNamed, coursesToExpect } from '../course/courses';
import type { Course } from '../course/course';
import type { Graded } from '../course/grading/grade';
import { gradeAll } from '../course/grading/grade-all';
import { HandBack, type HandBackOptions } from '../course/platforms/hand-back';
import { csv, type CsvStyle } from '../course/reports/csv';
import { junit } from '../course/reports/junit';
import { ReportFolder } from '../course/reports/report-folder';
import { table } from '../course/reports/table';
import { findSubmissions, readSubmission, type Submission } from '../course/submissions/find-submissions';
import { pathKey } from '../host/disk';
import { OutputFile } from '../host/output-file';
import { ExitStatus } from './exit-status';
import { expandPatterns } from './patterns';

export interface GradeOptions extends HandBackOptions {
  readonly json?: boolean;
  readonly course?: string;
  readonly reports?: string;
  readonly csv?: string;
  readonly csvStyle?: CsvStyle;
  readonly junit?: string;
}

/** A terminal gets one line that counts up, and a log a line for each tenth. */
function showProgress(done: number, total: number): void {
  const text = `Graded ${done} of ${total}`;
  if (process.stderr.isTTY) process.stderr.write(done < total ? `\r${text}` : '\r\x1b[K');
  else if (Math.floor((10 * done) / total) > Math.floor((10 * (done - 1)) / total)) process.stderr.write(`${text}\n`);
}

function refuseSharedFiles(options: GradeOptions): void {
  const users = new Map<string, string>();
  for (const option of ['worksheet', 'csv', 'junit', 'filled', 'feedback', 'gradescope'] as const) {
    const path = options[option];
    if (path === undefined) continue;
    const other = users.get(pathKey(path));
    if (other !== undefined) throw new UserError(`--${other} and --${option} need a file each.`);
    users.set(pathKey(path), option);
  }
}

async function submissionsIn(paths: readonly string[], options: GradeOptions, course?: Course): Promise<Submission[]> {
  if (options.gradescope === undefined) return findSubmissions(paths, coursesToExpect(course));
  if (paths.length > 1) throw new UserError('--gradescope is for one submission. Name only its folder or archive.');
  return [await readSubmission(paths[0], coursesToExpect(course))];
}

/** A second Ctrl+C ends the process as usual. */
async function gradeUntilInterrupted(submissions: readonly Submission[], course?: Course): Promise<Graded[]> {
  const abort = new AbortController();
  const interrupt = (): void => abort.abort();
  process.once('SIGINT', interrupt);
  const onProgress = (done: number): void => showProgress(done, submissions.length);
  const graded = await gradeAll(submissions, { course, onProgress, signal: abort.signal });
  process.off('SIGINT', interrupt);
  if (abort.signal.aborted && process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  return graded;
}

const tell = (line: string): void => void process.stderr.write(`${printable(line)}\n`);

export async function grade(paths: readonly string[], options: GradeOptions): Promise<ExitStatus> {
  const course = options.course === undefined ? undefined : courseNamed(options.course);
  refuseSharedFiles(options);
  const [csvFile, junitFile] = [options.csv, options.junit].map((path) =>
    path === undefined ? undefined : new OutputFile(path, 'the report'),
  );
  const submissions = await submissionsIn(expandPatterns(paths), options, course);
  const handBack = new HandBack(options, submissions);
  const reportsFor = (names: readonly string[]): ReportFolder | undefined =>
    options.reports === undefined ? undefined : new ReportFolder(options.reports, names);
  // A folder that cannot be written should be known before the work.
  reportsFor(submissions.map(({ name }) => name));

  const graded = await gradeUntilInterrupted(submissions, course);
  const isInterrupted = graded.length < submissions.length;
  if (isInterrupted && graded.length === 0) {
    tell('Grading was interrupted before any row was done, so nothing was written.');
    return ExitStatus.Interrupted;
  }
  const grades = graded.map((result) => result.grade);
  csvFile?.replace(csv(grades, options.csvStyle));
  junitFile?.replace(junit(grades));
  reportsFor(grades.map(({ submission }) => submission))?.write(graded);
  const width =
    process.stdout.isTTY && process.stdout.columns > 0
      ? process.stdout.columns
      : Number(process.env.COLUMNS) || Infinity;
  process.stdout.write(options.json ? `${JSON.stringify(grades, null, 2)}\n` : table(grades, width));
  handBack.write(graded).forEach(tell);
  if (isInterrupted) {
    tell(`Grading was interrupted, so these are only ${graded.length} of ${count(submissions.length, 'submission')}.`);
    return ExitStatus.Interrupted;
  }
  return grades.every(({ passed }) => passed) ? ExitStatus.Success : ExitStatus.Findings;
}
