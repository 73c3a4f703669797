import { parentPort } from 'node:worker_threads';
import type { Submission } from './find-submissions';
import { gradeSubmission } from './grade-submission';

parentPort?.on('message', (submission: Submission) => parentPort?.postMessage(gradeSubmission(submission)));
