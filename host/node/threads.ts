import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { type ResourceLimits, Worker } from 'node:worker_threads';

export type Thread = Worker;

export const coreCount = (): number => availableParallelism();

/** By default it carries out the jobs of `course/jobs.ts`. */
export function startThread(resourceLimits?: ResourceLimits, file = join(__dirname, 'debug-adapter.js')): Thread {
  return new Worker(file, { resourceLimits });
}

/** Of all threads together. */
export function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}
