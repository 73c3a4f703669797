import { groupBy } from '../../../base/support/group-by';
import { quoted } from '../../../base/support/wording';
import { type Fix, type ProblemList, replaceWith } from '../../../base/text/problems';
import type { SourceText, Span } from '../../../base/text/source-text';
import { lineBreakAt } from '../instructions/rewrite';
import {
  type AssemblySymbol,
  type Definition,
  isNumericLabel,
  type Reference,
  type SymbolTable,
} from '../symbols/symbol-table';
import type { ParsedFile, Statement } from '../syntax/tree';
import { REFUSES } from './text';

function checkPlacement({ labels, head }: Statement, problems: ProblemList): void {
  const { source } = problems;
  const breakBefore = (next: Span, previous: Span, lineBreak: string, title: string): Fix =>
    replaceWith({ start: source.text.indexOf(':', previous.end) + 1, end: next.start }, lineBreak, title);

  labels.slice(1).forEach((label, index) => {
    const fix = breakBefore(label, labels[index], source.newline, 'Move the label to its own line');
    problems.add('several-labels', label, `${REFUSES} two labels on one line.`, fix);
  });
  const last = labels.at(-1);
  if (last && head && /^l[ia]$/i.test(head.text)) {
    const message = `The course's assembler puts a label on the line of '${head.text}' on the second of its two instructions. Give it its own line.`;
    problems.add(
      'label-on-li',
      last,
      message,
      breakBefore(head, last, lineBreakAt(source, head.start), 'Move the label to its own line'),
    );
  }
}

/** Checks the labels of a program, file by file. The names that its fixes propose are all different. */
export class LabelPortability {
  private readonly uses: ReadonlyMap<AssemblySymbol, readonly Reference[]>;
  private readonly labelsByFile: ReadonlyMap<SourceText, readonly Definition[]>;
  private readonly taken: Set<string>;
  private readonly lastSuffix = new Map<string, number>();

  constructor(symbols: SymbolTable) {
    this.uses = groupBy(symbols.references, ({ symbol }) => symbol);
    this.labelsByFile = groupBy(
      symbols.labels.filter(({ isPasted }) => !isPasted),
      ({ source }) => source,
    );
    this.taken = new Set(symbols.visible.map(({ name }) => name));
  }

  check(file: ParsedFile, problems: ProblemList): void {
    // A label in a macro or a repetition stands for several, and is looked at once that has been written out.
    for (const copies of groupBy(this.labelsByFile.get(problems.source) ?? [], ({ span }) => span.start).values())
      if (copies.length === 1) this.checkName(copies[0], problems);
    for (const statement of file.statements) checkPlacement(statement, problems);
  }

  private checkName(label: Definition, problems: ProblemList): void {
    const { name, span } = label;
    if (isNumericLabel(name)) {
      problems.add(
        'local-label',
        span,
        `${REFUSES} numeric labels. Give it a name.`,
        this.rename(label, `local_${name}`),
      );
    } else if (name.startsWith('.')) {
      const message = `The course's assembler drops a line that starts with '.', so it never sees ${quoted(name)}.`;
      problems.add('local-label', span, message, this.rename(label, `local_${name.replace(/^\.+/, '').toLowerCase()}`));
    } else if (name !== name.toLowerCase() && this.uses.has(label)) {
      const message = `The course's assembler cannot find a label with a capital letter, such as ${quoted(name)}.`;
      problems.add('capital-label', span, message, this.rename(label, name.toLowerCase()));
    }
  }

  /** A fix edits one file, so there is none for a label that another file uses. */
  private rename(label: Definition, stem: string): Fix | undefined {
    const uses = this.uses.get(label) ?? [];
    if (uses.some(({ source }) => source !== label.source)) return undefined;
    let name = stem;
    let suffix = this.lastSuffix.get(stem) ?? 1;
    while (this.taken.has(name)) name = `${stem}_${++suffix}`;
    this.lastSuffix.set(stem, suffix);
    this.taken.add(name);
    const spans = new Map([label, ...uses].map(({ span }) => [span.start, span]));
    return { title: `Rename to '${name}'`, edits: [...spans.values()].map((span) => ({ span, text: name })) };
  }
}
