import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UserError } from '../base/support/user-error';
import { reasonOf } from '../host/disk';
import cloningSolution from '../programs/public/os/cloning.s';
import interruptsSolution from '../programs/public/os/interrupts.s';
import pollingSolution from '../programs/public/os/polling.s';
import processswitchSolution from '../programs/public/os/processswitch.s';
import systemcallsSolution from '../programs/public/os/systemcalls.s';
import factorial from '../programs/public/user_programs/factorial.s';
import fibonacci from '../programs/public/user_programs/fibonacci.s';
import selfcloning from '../programs/public/user_programs/selfcloning.s';
import user_systemcalls from '../programs/public/user_programs/user_systemcalls.s';
import cloning from './skeletons/cloning.s';
import interrupts from './skeletons/interrupts.s';
import polling from './skeletons/polling.s';
import processswitch from './skeletons/processswitch.s';
import systemcalls from './skeletons/systemcalls.s';
import { STANDARD_CONFIGS } from './tasks/standard-configs';

const SKELETONS: Record<string, string> = { systemcalls, polling, interrupts, processswitch, cloning };
const SOLUTIONS: Record<string, string> = {
  systemcalls: systemcallsSolution,
  polling: pollingSolution,
  interrupts: interruptsSolution,
  processswitch: processswitchSolution,
  cloning: cloningSolution,
};
const USER_PROGRAMS: Record<string, string> = { factorial, fibonacci, selfcloning, user_systemcalls };

const CONTRIBUTIONS = `# Contributions

Say who did what, and whether you used any AI tools and which.
`;

const json = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

function projectFiles(withSolutions: boolean): Map<string, string> {
  const files = new Map<string, string>();
  const configurations: object[] = [{ type: 'rvlab', request: 'launch', name: 'Current file' }];
  for (const { task, file, content } of STANDARD_CONFIGS) {
    files.set(file, json(content));
    files.set(content.os_program_file.slice(1), (withSolutions ? SOLUTIONS : SKELETONS)[task]);
    for (const user of content.user_programs) files.set(user.file.slice(1), USER_PROGRAMS[user.name]);
    configurations.push({
      type: 'rvlab',
      request: 'launch',
      name: basename(file, '.json'),
      config: `\${workspaceFolder}/${file}`,
    });
  }
  return files
    .set('.vscode/launch.json', json({ version: '0.2.0', configurations }))
    .set('CONTRIBUTIONS.md', CONTRIBUTIONS);
}

/** Writes the files that are missing. One that exists is kept as it is. */
export function newProject(folder: string, withSolutions: boolean): { created: string[]; kept: string[] } {
  const [created, kept]: string[][] = [[], []];
  for (const [name, text] of projectFiles(withSolutions)) {
    const path = join(folder, name);
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text, { flag: 'wx' });
      created.push(name);
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      if (code !== 'EEXIST' || syscall !== 'open')
        throw new UserError(
          `Cannot write ${path}: ${code === 'EEXIST' || code === 'ENOTDIR' ? 'a file is in the way' : reasonOf(error)}.`,
        );
      kept.push(name);
    }
  }
  return { created, kept };
}
