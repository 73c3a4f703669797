import systemcalls from '../../configs/task1-systemcalls.json';
import interrupts from '../../configs/task2-interrupts.json';
import polling from '../../configs/task2-polling.json';
import processswitch from '../../configs/task3-processswitch.json';
import cloning from '../../configs/task4-cloning.json';

export interface StandardConfig {
  readonly task: string;
  /** Its path in a project. */
  readonly file: string;
  readonly content: {
    readonly os_program_file: string;
    readonly user_programs: readonly { name: string; file: string }[];
  };
}

/** The configs of the handout's tasks. A submission has none, so grading brings these. */
export const STANDARD_CONFIGS: readonly StandardConfig[] = [
  { task: 'systemcalls', file: 'configs/task1-systemcalls.json', content: systemcalls },
  { task: 'polling', file: 'configs/task2-polling.json', content: polling },
  { task: 'interrupts', file: 'configs/task2-interrupts.json', content: interrupts },
  { task: 'processswitch', file: 'configs/task3-processswitch.json', content: processswitch },
  { task: 'cloning', file: 'configs/task4-cloning.json', content: cloning },
];
