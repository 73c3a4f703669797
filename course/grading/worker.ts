import { parentPort } from 'node:worker_threads';
import type { Course } from '../course';
import { courseNamed } from '../courses';
import type { Job } from './grade-all';
import { gradeSubmission } from './grade-submission';

const courses = new Map<string, Course>();

parentPort?.on('message', ({ submission, course: name, doubt }: Job) => {
  const course = courses.get(name) ?? courseNamed(name);
  courses.set(name, course);
  parentPort?.postMessage(gradeSubmission(submission, { course, doubt }));
});
