import { quoted } from '../../../base/support/wording';
import type { ProblemList } from '../../../base/text/problems';
import type { Define } from './expand';
import { keywordSpan, type Line } from './lines';
import { namesIn } from './names';
import { ONLY_IN_GCC } from './predefined';

/** Warns wherever the other tool reads a line in another way, and could make other code of it. */
export class Differences {
  /** The comments that define a macro for the other tool. They matter only once the name is used. */
  private readonly skipped = new Map<string, () => void>();

  constructor(
    private readonly defines: ReadonlyMap<string, Define>,
    private readonly isVenus: boolean,
  ) {}

  /** For a comment that is a directive for the other tool. */
  warnOfComment(line: Line, problems: ProblemList): void {
    const advice = this.isVenus
      ? "If it is a comment, put a blank after the '#'."
      : `If it is a comment, start it with '//'.${line.isTight ? '' : ` If it is not, write '#${line.keyword}' with no blank.`}`;
    const tool = this.isVenus ? 'Venus' : "GNU's C preprocessor";
    const message = `This line is a comment here, but ${tool} takes it for #${line.keyword}, which can change the program. ${advice}`;
    problems.add('preprocessor-comment', keywordSpan(line, problems.source.text), message);
  }

  /** For a comment that starts with a keyword and is no part of a conditional. */
  checkComment(line: Line, problems: ProblemList, isInConditional: boolean): void {
    const { keyword, rest } = line;
    const [name = ''] = /^[A-Za-z_]\w*/.exec(rest) ?? [];
    if (keyword === 'define') this.skipped.set(name, () => this.warnOfComment(line, problems));
    else if (keyword === 'undef' ? this.defines.has(name) : keyword === 'error' ? isInConditional : namesFile(line))
      this.warnOfComment(line, problems);
  }

  /** For the tokens of code, of a condition, or of what a macro has made. */
  checkTokens(tokens: readonly string[]): void {
    for (const token of this.skipped.size > 0 ? tokens : []) {
      this.skipped.get(token)?.();
      this.skipped.delete(token);
    }
  }

  checkCondition(line: Line, problems: ProblemList, isTrue: boolean): void {
    const names = namesIn(line.rest);
    const warn = (message: string): void =>
      problems.add('read-differently', keywordSpan(line, problems.source.text), message);
    this.checkTokens(names);
    if (this.isVenus) {
      if (line.keyword?.endsWith('def'))
        warn(`This works as in C here, but Venus leaves out all lines from #${line.keyword} to #endif.`);
      else if (isTrue) warn('This condition is true here, but Venus takes every condition for false.');
      return;
    }
    const missing = names.find((name) => !this.defines.has(name) && ONLY_IN_GCC.test(name));
    if (missing !== undefined) warn(`GCC may define ${quoted(missing)}, but it is not defined here.`);
  }

  /** For a line of code with macros in it. */
  checkCalls(line: Line, tokens: readonly string[], problems: ProblemList): void {
    const last = tokens.findLastIndex((token) => token.trim() !== '');
    const name = tokens.find((token, index) => {
      const define = this.defines.get(token);
      return index < last && define?.endsInComment === true && !define.parameters;
    });
    if (name === undefined || this.isVenus) return;
    const message = `GNU's C preprocessor copies the '#' comment from the #define of ${quoted(name)} to this place, where it hides the rest of the line. Start that comment with '//'.`;
    problems.add('read-differently', line, message);
  }

  checkLineEnd(line: Line, next: Line | undefined, problems: ProblemList): void {
    const isEmpty = next === undefined || (next.rest === '' && next.keyword === undefined);
    if (this.isVenus || line.runsOn === undefined || (line.runsOn === '\\' && isEmpty)) return;
    const message = `This comment ends with its line here. For GNU's C preprocessor, the '${line.runsOn}' in it hides what comes after the line too.`;
    problems.add('read-differently', line, message);
  }
}

const namesFile = ({ keyword, rest, isTight }: Line): boolean =>
  /^(include|import)/.test(keyword ?? '') && (/^("[^"]+"|<[^>]+>)/.test(rest) || (isTight && /^[A-Z_\d]+$/.test(rest)));
