import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Disposable } from 'vscode';
import type { CheckAnswer, CheckJob } from '../../course/worker';

/** Checks tasks beside the extension host, through which every key that is typed has to pass. */
export class CheckThreads implements Disposable {
  /** Kept from the last job, since its code is warm. */
  private idle?: Worker;
  private readonly running = new Map<string, () => void>();

  /** Gives nothing if it is cancelled, as it is by a newer job for the same config. */
  check(config: string): Promise<CheckAnswer | undefined> {
    this.cancel(config);
    const worker = this.idle ?? new Worker(join(__dirname, 'worker.js'));
    this.idle = undefined;
    return new Promise((resolve) => {
      const finish = (answer: CheckAnswer | undefined, isFit: boolean): void => {
        this.running.delete(config);
        worker.removeAllListeners('message').removeAllListeners('error');
        if (isFit && !this.idle) this.idle = worker;
        else void worker.on('error', () => undefined).terminate();
        resolve(answer);
      };
      this.running.set(config, () => finish(undefined, false));
      worker
        .on('message', (answer: CheckAnswer) => finish(answer, true))
        .on('error', ({ message }) => finish(`The checks could not be run: ${message}`, false))
        .postMessage({ config } satisfies CheckJob);
    });
  }

  cancel(config: string): void {
    this.running.get(config)?.();
  }

  dispose(): void {
    for (const cancel of [...this.running.values()]) cancel();
    void this.idle?.terminate();
  }
}
