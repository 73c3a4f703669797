import { strToU8, zipSync } from 'fflate';
import { kernelText, mutate, TASK_CONFIGS } from './kernels';

export const OS = (task) => `programs/public/os/${task}.s`;
export const submission = (kernels = {}) =>
  Object.fromEntries(Object.keys(TASK_CONFIGS).map((task) => [OS(task), kernels[task] ?? kernelText(task)]));
export const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
export const zipOf = (files, options) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, text]) => [name, typeof text === 'string' ? strToU8(text) : text]),
    ),
    options,
  );

export const MARKUP = '<img src=x onerror="document.title=1">';

/** A class with a row of each status, and markup wherever a student can put it. */
export const untidyClass = () => ({
  'Team 1.zip': zipOf(submission()),
  'Team 2.zip': zipOf(
    submission({ systemcalls: mutate('systemcalls', 'sw t1, 4(zero)', 'sw t1, 40(zero)'), cloning: '' }),
  ),
  'Team 3.zip': zipOf(
    submission({ processswitch: mutate('processswitch', 'lw a4, 56(t6)', `lw a4, 60(t6) # </pre>${MARKUP}`) }),
  ),
  'Team 4.zip': zipOf({
    ...under('project', submission()),
    ...under('project - Copy', submission({ polling: '' })),
  }),
  'Team 5.7z': Buffer.from('7z\xbc\xaf', 'latin1'),
  'Team 6.zip': zipOf(
    submission({
      processswitch: mutate('processswitch', 'lw s2, 72(t6)', 'lw s2, 76(t6)'),
      polling: mutate('polling', 'andi t0, t0, 1', 'andi t0, t0, 2'),
    }),
  ),
});
