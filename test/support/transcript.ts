import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { formatFinding } from '../../analysis/findings/paragraphs';
import { watchRun } from '../../analysis/findings/findings';
import { registerNumber } from '../../base/isa/registers';
import { checkTask } from '../../course/check-task';
import { detailsOf } from '../../course/reports/text';
import { SourceMap } from '../../toolchain/project/source-map';
import { checkText, SOUND_KERNELS } from '../course/sound-kernels';
import { folderWith, projectFiles } from './files';
import { DEMANDING, findingsOf } from './findings';
import { taskFiles } from './kernels';
import { loadVirtual, TestMachine } from './machines';
import { runProgram } from './programs';

// An entry of a transcript is a head, an input, `---`, and all that is printed. The head is one of these:
//   EDITION TASK STYLE CHECK   The input has lines such as `12: nop`, which replace those of a sound kernel.
//   ... CHECK untried          The same, as when the budget for trying changes is spent.
//   2024 TASK STYLE run        The same, with what a run finds.
//   program [CONFIG]           The input is a kernel, and after each `+++` a user program. CONFIG may also have
//                              `keysAt`, and `edit`: a cycle, a register, and the value that the debugger gives it.
//   course CHECK               The same input, for a course file that has only this check. No changes are tried.
//   plain                      The input is a program for the plain board.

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

function filesOf(input, config = {}) {
  const [os, ...users] = input.split('+++\n');
  return projectFiles(os, Object.fromEntries(users.map((text, index) => [['user', 'other'][index], text])), config);
}

function findingsAfterEdit(files, [cycle, register, value]) {
  const machine = new TestMachine(loadVirtual(files));
  const { findings, history } = watchRun(machine, new SourceMap(machine.project));
  machine.run(cycle);
  history.branch();
  machine.hart.registers[registerNumber(register)] = value;
  history.recordEdit();
  machine.run(20_000);
  return findings.update(true);
}

function resultInCourse(files, check) {
  const task = { id: 'task', title: 'A task', config: 'config.json', points: 1, checks: [{ name: 'check', ...check }] };
  const folder = folderWith({ ...files, 'rvlab.course.json': { format: 1, name: 'A course', tasks: [task] } });
  return checkTask(join(folder, 'config.json'), { trialCycles: 0 }).result.checks[1];
}

const ofFindings = (findings) => findings.map(formatFinding).join('\n');
const ofCheck = (result) => (result.blockedBy ? result.message : detailsOf(result).join('\n'));

export function printedFor({ head, input }) {
  const [edition, task, style, check, untried] = head.split(' ');
  const options = () => JSON.parse(head.slice(edition.length) || '{}');
  if (edition === 'plain') return ofFindings(runProgram(input, { board: 'plain' }).findings);
  if (edition === 'course') return ofCheck(resultInCourse(filesOf(input), options()));
  if (edition === 'program') {
    const { keysAt, edit, ...config } = options();
    const files = filesOf(input, config);
    return ofFindings(edit ? findingsAfterEdit(files, edit) : findingsOf(files, 20_000, keysAt));
  }
  const text = edited(edition, task, style, input);
  if (check === 'run') return ofFindings(findingsOf(taskFiles(task, text, task === 'processswitch' ? DEMANDING : {})));
  return ofCheck(checkText(edition, task, text, untried ? 0 : undefined).checks.find(({ name }) => name === check));
}
