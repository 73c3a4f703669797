import task1 from '../configs/task1-systemcalls.json';
import task2b from '../configs/task2-interrupts.json';
import task2a from '../configs/task2-polling.json';
import task3 from '../configs/task3-processswitch.json';
import task4 from '../configs/task4-cloning.json';
import factorial from '../programs/public/user_programs/factorial.s';
import fibonacci from '../programs/public/user_programs/fibonacci.s';
import selfcloning from '../programs/public/user_programs/selfcloning.s';
import user_systemcalls from '../programs/public/user_programs/user_systemcalls.s';

const CONFIGS = {
  'task1-systemcalls': task1,
  'task2-polling': task2a,
  'task2-interrupts': task2b,
  'task3-processswitch': task3,
  'task4-cloning': task4,
};

/** The repository's own samples are the 2024 edition's configs and user programs, by their paths in a project. */
export const FILES_2024: ReadonlyMap<string, string> = new Map([
  ...Object.entries(CONFIGS).map(
    ([name, config]) => [`configs/${name}.json`, `${JSON.stringify(config, null, 2)}\n`] as const,
  ),
  ...Object.entries({ factorial, fibonacci, selfcloning, user_systemcalls }).map(
    ([name, text]) => [`programs/public/user_programs/${name}.s`, text] as const,
  ),
]);
