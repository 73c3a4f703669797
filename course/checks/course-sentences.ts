import { catalogue } from '../../base/support/catalogue';

// prettier-ignore
/** What is said of labelled memory, of a function's results, and of the instructions that a task forbids. */
export const COURSE_SENTENCES = {
  'wrong-byte': 'In the end, the byte at {address} should be {wanted}, but it was {actual}.',
  'wrong-string': 'In the end, the string at {address} should be {wanted}, but it was {actual}.',
  'no-data-label': 'The check needs the memory at the label {label}, but there is no such label.',
  'wrong-return': 'The function {function} should return {wanted} in {name}, but it returned {actual}.',
  'forbidden': 'This task should be solved without {names}.',
  'forbidden-here': 'This line uses {name}.',
  'forbidden-inside': 'The assembler turns this line into {name}.',
} as const;

export const courseSentence = catalogue(COURSE_SENTENCES);
