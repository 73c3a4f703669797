import { UserError } from '../base/support/user-error';
import { findSubmissions } from '../course/grading/find-submissions';
import { gradeAll } from '../course/grading/grade-all';
import { junit } from '../course/grading/junit';
import { csv, table } from '../course/grading/reports';
import { pathKey } from '../host/disk';
import { OutputFile } from '../host/output-file';
import { ExitStatus } from './exit-status';
import { expandPatterns } from './patterns';

export interface GradeOptions {
  readonly json?: boolean;
  readonly csv?: string;
  readonly junit?: string;
}

/** A terminal gets one line that counts up, and a log a line for each tenth. */
function showProgress(done: number, total: number): void {
  const text = `Graded ${done} of ${total}`;
  if (process.stderr.isTTY) process.stderr.write(done < total ? `\r${text}` : '\r\x1b[K');
  else if (Math.floor((10 * done) / total) > Math.floor((10 * (done - 1)) / total)) process.stderr.write(`${text}\n`);
}

export async function grade(paths: readonly string[], options: GradeOptions): Promise<ExitStatus> {
  const submissions = findSubmissions(expandPatterns(paths));
  if (options.csv !== undefined && options.junit !== undefined && pathKey(options.csv) === pathKey(options.junit)) {
    throw new UserError('--csv and --junit need a file each.');
  }
  const [csvFile, junitFile] = [options.csv, options.junit].map((path) =>
    path === undefined ? undefined : new OutputFile(path, 'the report'),
  );
  const grades = await gradeAll(submissions, { onProgress: (done) => showProgress(done, submissions.length) });
  csvFile?.replace(csv(grades));
  junitFile?.replace(junit(grades));
  process.stdout.write(options.json ? `${JSON.stringify(grades, null, 2)}\n` : table(grades));
  return grades.every(({ passed }) => passed) ? ExitStatus.Success : ExitStatus.Findings;
}
