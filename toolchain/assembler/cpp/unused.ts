import type { ProblemList } from '../../../base/text/problems';
import type { Dialect } from '../dialect';
import type { SymbolTable } from '../symbols/symbol-table';
import { readDefine } from './expand';
import { keywordSpan, linesOf, mayHaveDirectives } from './lines';
import { recognise } from './recognise';

export const isForCpp = (path: string): boolean => path.endsWith('.S');

/** In a file that the C preprocessor does not see, says so at each line that is plainly meant for it. */
export function warnOfUnusedDirectives(problems: ProblemList, dialect: Dialect, symbols: SymbolTable): void {
  const { path, text } = problems.source;
  if (!mayHaveDirectives(text)) return;
  const reason = dialect.isCourse
    ? "Under a course config '#' starts a comment, as for the course's assembler"
    : "Only a file that ends in '.S', with a capital, goes through the C preprocessor";
  for (const line of recognise(linesOf(text), []).directives) {
    const { keyword = '', rest, isTight } = line;
    const name = keyword === 'define' ? readDefine(rest).name : undefined;
    if (name !== undefined)
      symbols.hiddenNames.set(name, `Its #define is a comment here. ${reason}; '.equ' names a number.`);
    const effect = keyword.startsWith('if')
      ? 'every branch up to #endif is assembled'
      : keyword === 'include'
        ? 'the file is not included'
        : name && isForCpp(path) && `${name} is not defined`;
    if (effect && (isTight || isForCpp(path)))
      problems.add('preprocessor-comment', keywordSpan(line, text), `${reason}, so ${effect}.`);
  }
}
