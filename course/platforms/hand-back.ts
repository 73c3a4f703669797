import { extname } from '#host/paths';
import { UserError } from '../../base/support/user-error';
import { count } from '../../base/support/wording';
import { kindOf } from '../../host/disk';
import type { Graded } from '../grading/grade';
import type { Submission } from '../submissions/find-submissions';
import { feedbackPathsOf, feedbackZip, isFeedbackZip } from './feedback-zip';
import { fillWorksheet } from './fill-worksheet';
import { gradescopeResults, isGradescopeResults } from './gradescope';
import { PLATFORM_NAMES } from './naming';
import type { Result } from './results';
import { UploadFile } from './upload-file';
import { readWorksheet } from './worksheet';

export interface HandBackOptions {
  readonly worksheet?: string;
  readonly filled?: string;
  readonly column?: string;
  readonly feedback?: string;
  readonly includeReview?: boolean;
  readonly gradescope?: string;
}

/** Writes one file, and gives the lines that tell of it. */
type Writer = (results: readonly Result[]) => readonly string[];

/** An earlier copy is never replaced: the tutor may have typed the points of the rows for review into it. */
function unusedNameBeside(worksheet: string): string {
  const suffix = extname(worksheet);
  const stem = `${worksheet.slice(0, worksheet.length - suffix.length)}-filled`;
  let path = stem + suffix;
  for (let number = 2; kindOf(path); number++) path = `${stem}-${number}${suffix}`;
  return path;
}

function worksheetWriter(path: string, options: HandBackOptions, submissions: readonly Submission[]): Writer {
  const sheet = readWorksheet(path, options.column);
  const platform = PLATFORM_NAMES[sheet.platform];
  if (!submissions.some(({ owner }) => owner?.platform === sheet.platform))
    throw new UserError(
      `${path} is from ${platform}, but no submission is named as in a download from ${platform}. Grade that download as it is.`,
    );
  const file = new UploadFile(options.filled ?? unusedNameBeside(path), 'the filled worksheet');
  return (results) => {
    const { bytes, done, notes } = fillWorksheet(sheet, results, options.includeReview === true);
    file.write(bytes);
    return [`Wrote ${file.path}, with points in ${done} of ${count(sheet.entries.length, 'row')}.`, ...notes];
  };
}

function feedbackWriter(path: string, options: HandBackOptions, submissions: readonly Submission[]): Writer {
  if (!submissions.some(({ owner }) => feedbackPathsOf(owner).length > 0))
    throw new UserError(
      '--feedback needs the names in a download from Moodle or ILIAS, and no submission has one. --reports writes the pages to a folder.',
    );
  const file = new UploadFile(path, 'the feedback zip', isFeedbackZip);
  return (results) => {
    const { bytes, done, notes } = feedbackZip(results, options.includeReview === true);
    file.write(bytes);
    return [`Wrote ${path}, with pages for ${done} of ${count(results.length, 'submission')}.`, ...notes];
  };
}

function gradescopeWriter(path: string): Writer {
  const file = new UploadFile(path, "Gradescope's results", isGradescopeResults);
  return ([{ graded }]) => {
    if (graded) file.write(gradescopeResults(graded.grade));
    return [];
  };
}

/** The files that take a class's grades back to its platform. Whatever can be wrong with them is found before the work. */
export class HandBack {
  private readonly writers: readonly Writer[];

  constructor(
    options: HandBackOptions,
    private readonly submissions: readonly Submission[],
  ) {
    const { worksheet, filled, column, feedback, includeReview, gradescope } = options;
    if (worksheet === undefined && (filled ?? column) !== undefined)
      throw new UserError(`--${filled === undefined ? 'column' : 'filled'} needs --worksheet.`);
    if (includeReview && (worksheet ?? feedback) === undefined)
      throw new UserError('--include-review needs --worksheet or --feedback.');
    this.writers = [
      worksheet !== undefined && worksheetWriter(worksheet, options, submissions),
      feedback !== undefined && feedbackWriter(feedback, options, submissions),
      gradescope !== undefined && gradescopeWriter(gradescope),
    ].filter((writer) => writer !== false);
  }

  /** Gives the lines that tell the tutor what was written, and who was left out. */
  write(all: readonly Graded[]): string[] {
    const byPath = new Map(all.map((graded) => [graded.grade.path, graded]));
    const results = this.submissions.map((submission) => ({ submission, graded: byPath.get(submission.path) }));
    return this.writers.flatMap((writer) => writer(results));
  }
}
