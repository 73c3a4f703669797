import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Disposable } from 'vscode';
import type { CheckAnswer, CheckJob } from '../../course/worker';

type Listener = (answer: CheckAnswer | undefined) => void;

/** Checks tasks beside the extension host, through which every key that is typed has to pass. */
export class CheckThreads implements Disposable {
  /** Kept from the last job, since its code is warm. */
  private idle?: Worker;
  private readonly jobs = new Map<string, { worker: Worker; waiting: Listener[] }>();

  /** A newer job for the same config ends this one, and answers for both. Gives nothing if it is cancelled. */
  check(config: string): Promise<CheckAnswer | undefined> {
    const waiting = this.jobs.get(config)?.waiting.splice(0) ?? [];
    this.cancel(config);
    const worker = this.idle ?? new Worker(join(__dirname, 'worker.js'));
    this.idle = undefined;
    this.jobs.set(config, { worker, waiting });
    worker
      .on('message', (answer: CheckAnswer) => this.finish(config, answer, true))
      .on('error', ({ message }) => this.finish(config, `The checks could not be run: ${message}`, false))
      .postMessage({ config } satisfies CheckJob);
    return new Promise((resolve) => waiting.push(resolve));
  }

  cancel(config: string): void {
    this.finish(config, undefined, false);
  }

  dispose(): void {
    for (const config of [...this.jobs.keys()]) this.cancel(config);
    void this.idle?.terminate();
  }

  private finish(config: string, answer: CheckAnswer | undefined, isWorkerFree: boolean): void {
    const { worker, waiting = [] } = this.jobs.get(config) ?? {};
    this.jobs.delete(config);
    worker?.removeAllListeners('message').removeAllListeners('error');
    if (isWorkerFree && !this.idle) this.idle = worker;
    else void worker?.on('error', () => undefined).terminate();
    for (const listener of waiting) listener(answer);
  }
}
