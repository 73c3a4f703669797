import { UserError } from '../base/support/user-error';
import { courseNamed, coursesToExpect } from '../course/courses';
import { gradeAll } from '../course/grading/grade-all';
import { csv, type CsvStyle } from '../course/reports/csv';
import { junit } from '../course/reports/junit';
import { ReportFolder } from '../course/reports/report-folder';
import { table } from '../course/reports/table';
import { findSubmissions } from '../course/submissions/find-submissions';
import { pathKey } from '../host/disk';
import { OutputFile } from '../host/output-file';
import { ExitStatus } from './exit-status';
import { expandPatterns } from './patterns';

export interface GradeOptions {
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

export async function grade(paths: readonly string[], options: GradeOptions): Promise<ExitStatus> {
  const course = options.course === undefined ? undefined : courseNamed(options.course);
  if (options.csv !== undefined && options.junit !== undefined && pathKey(options.csv) === pathKey(options.junit)) {
    throw new UserError('--csv and --junit need a file each.');
  }
  const [csvFile, junitFile] = [options.csv, options.junit].map((path) =>
    path === undefined ? undefined : new OutputFile(path, 'the report'),
  );
  const submissions = await findSubmissions(expandPatterns(paths), coursesToExpect(course));
  const reports =
    options.reports === undefined
      ? undefined
      : new ReportFolder(
          options.reports,
          submissions.map(({ name }) => name),
        );
  const graded = await gradeAll(submissions, { course, onProgress: (done) => showProgress(done, submissions.length) });
  const grades = graded.map((result) => result.grade);
  csvFile?.replace(csv(grades, options.csvStyle));
  junitFile?.replace(junit(grades));
  reports?.write(graded);
  const width =
    process.stdout.isTTY && process.stdout.columns > 0
      ? process.stdout.columns
      : Number(process.env.COLUMNS) || Infinity;
  process.stdout.write(options.json ? `${JSON.stringify(grades, null, 2)}\n` : table(grades, width));
  return grades.every(({ passed }) => passed) ? ExitStatus.Success : ExitStatus.Findings;
}
