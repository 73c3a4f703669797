import { readFileSync } from 'node:fs';
import { formatFinding } from '../../analysis/findings/paragraphs';
import { detailsOf } from '../../course/reports/text';
import { checkText, SOUND_KERNELS } from '../course/sound-kernels';
import { projectFiles } from './files';
import { DEMANDING, findingsOf } from './findings';
import { taskFiles } from './kernels';

// An entry of a transcript is a head, an input, `---`, and all that is printed. The head is one of these:
//   EDITION TASK STYLE CHECK   The input has lines such as `12: nop`, which replace those of a sound kernel.
//   2024 TASK STYLE run        The same, with what a run finds.
//   program [CONFIG]           The input is a kernel, and after `+++` a user program.

export function entriesOf(path) {
  return readFileSync(path, 'utf8')
    .split(/^=== /m)
    .slice(1)
    .map((entry) => {
      const [, head, input, printed] = /^(.*)\n([^]*?)^---\n([^]*)$/m.exec(entry);
      return { head, input, printed: entry.slice(entry.length - printed.length).trimEnd() };
    });
}

function edited(edition, task, style, input) {
  const sound = SOUND_KERNELS.find((one) => one.edition === edition && one.task === task && one.style === style);
  const lines = (sound?.text ?? readFileSync(`test/bench/kernels/${style}/${edition}.${task}.s`, 'utf8')).split('\n');
  for (const [, line, text] of input.matchAll(/^(\d+):(.*)$/gm)) lines[line - 1] = text;
  return lines.join('\n');
}

export function printedFor({ head, input }) {
  const [edition, task, style, check] = head.split(' ');
  const found = (files, ...rest) =>
    findingsOf(files, ...rest)
      .map(formatFinding)
      .join('\n');
  if (edition === 'program') {
    const [os, user] = input.split('+++\n');
    const { keysAt, ...config } = JSON.parse(head.slice(edition.length) || '{}');
    return found(projectFiles(os, user ? { user } : {}, config), 20_000, keysAt);
  }
  const text = edited(edition, task, style, input);
  if (check === 'run') return found(taskFiles(task, text, task === 'processswitch' ? DEMANDING : {}));
  return detailsOf(checkText(edition, task, text).checks.find(({ name }) => name === check)).join('\n');
}
