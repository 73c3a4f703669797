import type { CheckAnswer, CheckJob } from '../../course/check-task';

/** A thread of Node's, or a worker of the browser's, that checks one task at a time. */
export interface CheckThread {
  start(job: CheckJob): void;
  end(): void;
}

export interface ThreadListener {
  readonly onAnswer: (answer: CheckAnswer) => void;
  readonly onFailure: (reason: string) => void;
}
