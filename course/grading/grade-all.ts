import { coreCount, startThread, type Thread } from '#host/threads';
import type { Course } from '../course';
import type { Submission } from '../submissions/find-submissions';
import { type Placement, placeSubmissions } from '../submissions/tell-edition';
import { type Graded, unreadable } from './grade';
import { Watchdog } from './watchdog';

/** What a worker is sent. It reads the course for itself. */
export interface Job {
  readonly submission: Submission;
  readonly course: string;
  readonly doubt?: string;
  /** Shared memory, in which the worker counts its steps for the watchdog. */
  readonly steps: Int32Array;
}

export interface GradingOptions {
  /** By default, the edition that each submission fits. */
  readonly course?: Course;
  readonly onProgress?: (done: number) => void;
  readonly signal?: AbortSignal;
  /** The processor time after which a worker that has made no step counts as stuck. */
  readonly stuckSeconds?: number;
  readonly workerFile?: string;
}

const MEMORY_MIB_EACH = 1024;
/** A recording fits in this, and so is never copied to the old generation. */
const YOUNG_MIB_EACH = 192;

/** Grades in a thread of its own, which is replaced if it gets stuck or overruns its memory. */
class Lane {
  private worker?: Thread;

  constructor(
    private readonly options: GradingOptions,
    private readonly watchdog: Watchdog,
  ) {}

  /** Gives nothing if the lane is closed before it is done. */
  grade(submission: Submission, { course, doubt }: Placement): Promise<Graded | undefined> {
    const limits = { maxOldGenerationSizeMb: MEMORY_MIB_EACH, maxYoungGenerationSizeMb: YOUNG_MIB_EACH };
    const worker = (this.worker ??= startThread(limits, this.options.workerFile));
    return new Promise((resolve) => {
      const finish = (grade?: Graded): void => {
        watch.end();
        worker.off('message', finish).off('error', fail).off('exit', exit);
        resolve(grade);
      };
      const fail = ({ message }: Error): void => {
        this.close();
        finish(unreadable(submission, course, `Grading was given up: ${message}`));
      };
      const exit = (): void => (this.worker === worker ? fail(new Error('its thread has ended.')) : finish());
      const watch = this.watchdog.watch(() => fail(new Error('it got no further.')));
      worker
        .on('message', finish)
        .on('error', fail)
        .on('exit', exit)
        .postMessage({ submission, course: course.source?.path ?? course.id, doubt, steps: watch.steps } satisfies Job);
    });
  }

  close(): void {
    void this.worker?.on('error', () => undefined).terminate();
    this.worker = undefined;
  }
}

/** Uses every core. The grades come in the order of the submissions; an abort ends it at once, with those that are done. */
export async function gradeAll(submissions: readonly Submission[], options: GradingOptions = {}): Promise<Graded[]> {
  const { course, signal, stuckSeconds, onProgress } = options;
  const placements = placeSubmissions(submissions, course);
  const watchdog = new Watchdog(stuckSeconds);
  const lanes = Array.from({ length: coreCount() }, () => new Lane(options, watchdog));
  const grades: (Graded | undefined)[] = [];
  let [next, done] = [0, 0];
  const work = async (lane: Lane): Promise<void> => {
    while (next < submissions.length && !signal?.aborted) {
      const index = next++;
      grades[index] = await lane.grade(submissions[index], placements[index]);
      if (grades[index]) onProgress?.(++done);
    }
    lane.close();
  };
  const closeAll = (): void => lanes.forEach((lane) => lane.close());
  signal?.addEventListener('abort', closeAll);
  await Promise.all(lanes.map(work));
  signal?.removeEventListener('abort', closeAll);
  return grades.filter((graded) => graded !== undefined);
}
