/**
 * How to read what the assemblers disagree on.
 * `course` is for a course config, `rars` for the plain board, and `gnu` for any other file.
 */
export type Dialect = 'course' | 'gnu' | 'rars';
