import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Course } from '../course';
import type { Submission } from '../submissions/find-submissions';
import { type Placement, placeSubmissions } from '../submissions/tell-edition';
import { type Graded, unreadable } from './grade';

/** What a worker is sent. It reads the course for itself. */
export interface Job {
  readonly submission: Submission;
  readonly course: string;
  readonly doubt?: string;
}

export interface GradingOptions {
  /** By default, the edition that each submission fits. */
  readonly course?: Course;
  readonly onProgress?: (done: number) => void;
  readonly signal?: AbortSignal;
  /** A last resort: every scenario has a limit in cycles, and a submission normally takes well under a second. */
  readonly secondsEach?: number;
  readonly workerFile?: string;
}

const MEMORY_MIB_EACH = 1024;
/** A recording fits in this, and so is never copied to the old generation. */
const YOUNG_MIB_EACH = 192;

/** Grades in a thread of its own, which is replaced if a submission overruns its time or memory. */
class Lane {
  private worker?: Worker;

  constructor(private readonly options: GradingOptions) {}

  grade(submission: Submission, { course, doubt }: Placement): Promise<Graded> {
    const { secondsEach = 30, workerFile = join(__dirname, 'worker.js') } = this.options;
    const worker = (this.worker ??= new Worker(workerFile, {
      resourceLimits: { maxOldGenerationSizeMb: MEMORY_MIB_EACH, maxYoungGenerationSizeMb: YOUNG_MIB_EACH },
    }));
    return new Promise((resolve) => {
      const finish = (grade: Graded): void => {
        clearTimeout(timer);
        worker.off('message', finish).off('error', fail);
        resolve(grade);
      };
      const fail = ({ message }: Error): void => {
        this.close();
        finish(unreadable(submission, course, `Grading was given up: ${message}`));
      };
      const timer = setTimeout(() => fail(new Error(`it took more than ${secondsEach} seconds.`)), 1000 * secondsEach);
      worker
        .on('message', finish)
        .on('error', fail)
        .postMessage({ submission, course: course.source?.path ?? course.id, doubt } satisfies Job);
    });
  }

  close(): void {
    void this.worker?.on('error', () => undefined).terminate();
    this.worker = undefined;
  }
}

/** Uses every core. The grades come in the order of the submissions; after an abort, only those that are done. */
export async function gradeAll(submissions: readonly Submission[], options: GradingOptions = {}): Promise<Graded[]> {
  const placements = placeSubmissions(submissions, options.course);
  const grades: Graded[] = [];
  let [next, done] = [0, 0];
  const work = async (): Promise<void> => {
    const lane = new Lane(options);
    while (next < submissions.length && !options.signal?.aborted) {
      const index = next++;
      grades[index] = await lane.grade(submissions[index], placements[index]);
      options.onProgress?.(++done);
    }
    lane.close();
  };
  await Promise.all(Array.from({ length: Math.min(availableParallelism(), submissions.length) }, work));
  return grades;
}
