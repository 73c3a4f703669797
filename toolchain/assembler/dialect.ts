import { COURSE_ISA, type Isa, standardIsa } from '../../base/isa/isa';

/**
 * How to read what the assemblers disagree on.
 * `course` is for a course config, `rars` for the plain board, and `gnu` for any other file. `virt` is `gnu` with that
 * board's instructions and CSRs.
 */
export type Dialect = 'course' | 'gnu' | 'rars' | 'virt';

export const isaIn = (dialect: Dialect): Isa => (dialect === 'virt' ? standardIsa() : COURSE_ISA);
