import { MEMORY_LIMIT_MIB } from '../../base/support/memory-limit';
import { grouped } from '../../base/support/wording';
import type { LoadedProgram } from './loaded-program';

const sum = (amounts: readonly number[]): number => amounts.reduce((total, amount) => total + amount, 0);

const MAX_TOTAL_STATEMENTS = 500_000;
const MAX_TOTAL_CODE_MIB = 16;

/** Each program has limits of its own, but a config can list many. A comment takes about a tenth of a statement's memory. */
const LIMITS: readonly { words: string; most: number; sizeOf: (program: LoadedProgram) => number }[] = [
  {
    words: `${grouped(MAX_TOTAL_STATEMENTS)} statements`,
    most: MAX_TOTAL_STATEMENTS,
    sizeOf: ({ code, files }) =>
      Math.max(
        code.length,
        sum(files.map(({ syntax }) => Math.max(syntax.statements.length, syntax.comments.length / 10))),
      ),
  },
  {
    words: `${MAX_TOTAL_CODE_MIB} MiB of code`,
    most: MAX_TOTAL_CODE_MIB * 2 ** 20,
    sizeOf: ({ segments }) => 4 * sum(segments.map(({ words }) => words.length)),
  },
  {
    words: `${MEMORY_LIMIT_MIB} MiB of data`,
    most: MEMORY_LIMIT_MIB * 2 ** 20,
    sizeOf: ({ data }) => sum(data.map(({ bytes }) => bytes.length)),
  },
];

export class ProjectSize {
  private readonly totals = LIMITS.map(() => 0);

  add(program: LoadedProgram): void {
    LIMITS.forEach(({ sizeOf }, index) => (this.totals[index] += sizeOf(program)));
  }

  /** The limit that the programs pass together, in words. */
  get passedLimit(): string | undefined {
    return LIMITS.find(({ most }, index) => this.totals[index] > most)?.words;
  }
}
