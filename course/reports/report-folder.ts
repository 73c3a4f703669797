import { fileSystem } from '#host/files';
import { join } from '#host/paths';
import { UserError } from '../../base/support/user-error';
import { reasonOfMaking } from '../../host/reasons';
import type { Grade, Graded } from '../grading/grade';
import { classPage } from './class-page';
import { GENERATOR, type Markup, markup } from './markup';
import { submissionPage } from './submission-page';

const INDEX = 'index.html';
const LONGEST_NAME = 60;

/** A name that stays in the folder, on any system, and that no other page has in any letter case. */
function fileNames(submissions: readonly string[]): string[] {
  const taken = new Set([INDEX]);
  return submissions.map((submission) => {
    const plain = [...submission.replace(/[^\p{L}\d]+/gu, '-')].slice(0, LONGEST_NAME).join('').replace(/^-|-$/g, '');
    const stem = /^(con|prn|aux|nul|com\d|lpt\d|)$/i.test(plain) ? `submission-${plain}` : plain;
    let name = `${stem}.html`;
    for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${stem}-${number}.html`;
    taken.add(name.toLowerCase());
    return name;
  });
}

/** The pages of a class. The folder is checked before the work, and only pages of an earlier run are replaced. */
export class ReportFolder {
  private readonly names: readonly string[];

  constructor(
    private readonly path: string,
    submissions: readonly string[],
  ) {
    this.names = fileNames(submissions);
    this.attempt(() => {
      fileSystem.makeFolders(path);
      fileSystem.checkWritable(path);
      for (const file of [INDEX, ...this.names].map((name) => join(path, name))) {
        const stats = fileSystem.ownStat(file);
        if (stats && !(stats.kind === 'file' && new TextDecoder().decode(fileSystem.read(file)).includes(GENERATOR)))
          throw new Error(`that would overwrite ${file}, which is no report`);
      }
    });
  }

  /** `all` is in the order of the submissions. */
  write(all: readonly Graded[]): void {
    const grades = all.map(({ grade }) => grade);
    const linkTo = (grade: Grade): Markup =>
      markup`<a href="${encodeURIComponent(this.names[grades.indexOf(grade)])}">${grade.submission}</a>`;
    this.attempt(() => {
      fileSystem.write(join(this.path, INDEX), classPage(grades, linkTo));
      all.forEach((graded, index) => fileSystem.write(join(this.path, this.names[index]), submissionPage(graded)));
    });
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      throw new UserError(`Cannot write the reports to ${this.path}: ${reasonOfMaking(error)}.`);
    }
  }
}
