import type { Disposable } from 'vscode';
import { newCheckThread } from '#editor/services';
import type { CheckAnswer } from '../../course/check-task';
import type { CheckThread } from './thread';

type Listener = (answer: CheckAnswer | undefined) => void;

/** Checks tasks beside the extension host, through which every key that is typed has to pass. */
export class CheckThreads implements Disposable {
  /** Kept from the last job, since its code is warm. */
  private idle?: CheckThread;
  private readonly jobs = new Map<string, { thread: CheckThread; waiting: Listener[] }>();

  /** A newer job for the same config ends this one, and answers for both. Gives nothing if it is cancelled. */
  check(config: string): Promise<CheckAnswer | undefined> {
    const waiting = this.jobs.get(config)?.waiting.splice(0) ?? [];
    this.cancel(config);
    const thread = this.idle ?? this.newThread();
    this.idle = undefined;
    this.jobs.set(config, { thread, waiting });
    thread.start({ config });
    return new Promise((resolve) => waiting.push(resolve));
  }

  cancel(config: string): void {
    this.finish(config, undefined, false);
  }

  dispose(): void {
    for (const config of [...this.jobs.keys()]) this.cancel(config);
    this.idle?.end();
  }

  private newThread(): CheckThread {
    const finish = (answer: CheckAnswer, isThreadFree: boolean): void => {
      for (const [config, job] of this.jobs) if (job.thread === thread) this.finish(config, answer, isThreadFree);
    };
    const thread = newCheckThread({
      onAnswer: (answer) => finish(answer, true),
      onFailure: (reason) => finish(`The checks could not be run: ${reason}`, false),
    });
    return thread;
  }

  private finish(config: string, answer: CheckAnswer | undefined, isThreadFree: boolean): void {
    const { thread, waiting = [] } = this.jobs.get(config) ?? {};
    this.jobs.delete(config);
    if (isThreadFree && !this.idle) this.idle = thread;
    else thread?.end();
    for (const listener of waiting) listener(answer);
  }
}
