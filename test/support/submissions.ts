import { strToU8, zipSync } from 'fflate';
import { kernelText, TASK_CONFIGS } from './kernels';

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
