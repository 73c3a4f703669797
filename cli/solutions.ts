import { UserError } from '../base/support/user-error';
import type { Course, Task } from '../course/course';
import cloning from '../programs/public/os/cloning.s';
import interrupts from '../programs/public/os/interrupts.s';
import polling from '../programs/public/os/polling.s';
import processswitch from '../programs/public/os/processswitch.s';
import systemcalls from '../programs/public/os/systemcalls.s';

// Only the command holds these. A site for a course is made of the extension, and must hold no solution.
const BY_TASK: Readonly<Record<string, string>> = { systemcalls, polling, interrupts, processswitch, cloning };

export function solutionsOf({ source, id }: Course): (task: Task) => string {
  if (source || id !== '2024') throw new UserError('There are model solutions for the 2024 edition only.');
  return (task) => BY_TASK[task.id];
}
