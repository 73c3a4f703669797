import { basename } from '#host/paths';
import { UserError } from '../base/support/user-error';
import { ProblemList } from '../base/text/problems';
import type { SourceText } from '../base/text/source-text';
import { parseConfig } from '../toolchain/config/parse-config';
import type { FileAccess } from '../toolchain/project/file-access';
import { loadFirst } from '../toolchain/project/image';
import type { Project } from '../toolchain/project/load-project';
import { assembleEntry } from '../toolchain/project/loaded-program';
import type { Task } from './course';

const NO_FILES: FileAccess = {
  isFile: () => false,
  read(path) {
    throw new UserError(`There is no ${path}.`);
  },
};

/** A task's own config with someone's kernel. The checks bring the user programs, so none is loaded. */
export function projectWith(task: Task, kernel: SourceText, files = NO_FILES): Project {
  if (kernel.bytes) throw new UserError(`${basename(kernel.path)} is an ELF file, not assembly text.`);
  const { config, program: os } = loadFirst(parseConfig(new ProblemList(task.config)), false, (under) =>
    assembleEntry(kernel, under.programs[0], under, files, task.libraries),
  );
  return {
    source: task.config,
    standalone: false,
    files,
    config,
    programs: [os],
    problems: os.problems,
  };
}
