// @module-tag long
import { expect, it } from 'vitest';
import { TRIAL_CYCLES } from '../../course/checks/run-checks';
import { KINDS, randomFrom, slipIn } from '../bench/slips';
import { checkKernel, DEMANDING, findingsOf } from '../support/findings';
import { kernelText, taskFiles } from '../support/kernels';

const SLIPS_EACH = 8;

/** The lines of the first fault, if it has a cause. */
const causeIn = ([first]) => (first?.basis === 'cause' ? [first, ...(first.alsoAt ?? [])].map(({ line }) => line) : []);

it.each(['systemcalls', 'polling', 'interrupts', 'processswitch', 'cloning'])(
  'run, check and grade never name different causes for a slip in %s',
  { timeout: 180_000 },
  (task) => {
    const random = randomFrom(task.length);
    let compared = 0;
    for (let made = 0; made < SLIPS_EACH;) {
      const slip = slipIn(kernelText(task), KINDS[made % KINDS.length], random);
      if (!slip || !checkKernel(task, slip.text, 0).checks[0].passed) continue;
      made++;
      const [run, grade, check] = [
        findingsOf(taskFiles(task, slip.text, task === 'processswitch' ? DEMANDING : {})),
        ...[TRIAL_CYCLES.wholeClass, TRIAL_CYCLES.oneKernel].map((cycles) =>
          checkKernel(task, slip.text, cycles).checks.filter(({ passed }) => !passed),
        ),
      ].map(causeIn);
      for (const other of [run, grade].filter((lines) => lines.length > 0 && check.length > 0)) {
        compared++;
        expect
          .soft(
            check.some((line) => Math.abs(line - other[0]) <= 1),
            `${slip.lines} ${slip.before} ${other} ${check}`,
          )
          .toBe(true);
      }
    }
    expect(compared).toBeGreaterThan(0);
  },
);
