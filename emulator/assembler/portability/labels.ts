import { type Fix, type ProblemList, replaceWith } from '../../text/problems';
import type { Span } from '../../text/source-text';
import { quoted } from '../../text/wording';
import { lineBreakAt } from '../rewrite';
import { type AssemblySymbol, isNumericLabel, type Definition, type SymbolTable } from '../symbols';
import type { ParsedFile, Statement } from '../syntax';
import { REFUSES } from './text';

function checkNames(symbols: SymbolTable, problems: ProblemList): void {
  const uses = new Map<AssemblySymbol, Span[]>();
  const elsewhere = new Set<AssemblySymbol>();
  for (const { symbol, span, source } of symbols.references) {
    if (source !== problems.source) elsewhere.add(symbol);
    const spans = uses.get(symbol) ?? [];
    spans.push(span);
    uses.set(symbol, spans);
  }
  const taken = new Set(symbols.visible.map(({ name }) => name));
  const lastSuffix = new Map<string, number>();
  const rename = (label: Definition, stem: string): Fix | undefined => {
    if (elsewhere.has(label)) return undefined;
    let name = stem;
    let suffix = lastSuffix.get(stem) ?? 1;
    while (taken.has(name)) name = `${stem}_${++suffix}`;
    lastSuffix.set(stem, suffix);
    taken.add(name);
    const spans = [...new Map([label.span, ...(uses.get(label) ?? [])].map((span) => [span.start, span])).values()];
    return { title: `Rename to '${name}'`, edits: spans.map((span) => ({ span, text: name })) };
  };

  // A label in a macro or a repetition stands for several, and is looked at once that has been written out.
  const copies = new Map<number, number>();
  const labels = symbols.labels.filter(({ source, isPasted }) => source === problems.source && !isPasted);
  for (const { span } of labels) copies.set(span.start, (copies.get(span.start) ?? 0) + 1);
  for (const label of labels.filter(({ span }) => copies.get(span.start) === 1)) {
    const { name, span } = label;
    if (isNumericLabel(name)) {
      problems.add('local-label', span, `${REFUSES} numeric labels. Give it a name.`, rename(label, `local_${name}`));
    } else if (name.startsWith('.')) {
      const message = `The course's assembler drops a line that starts with '.', so it never sees ${quoted(name)}.`;
      problems.add('local-label', span, message, rename(label, `local_${name.replace(/^\.+/, '').toLowerCase()}`));
    } else if (name !== name.toLowerCase() && uses.has(label)) {
      const message = `The course's assembler cannot find a label with a capital letter, such as ${quoted(name)}.`;
      problems.add('capital-label', span, message, rename(label, name.toLowerCase()));
    }
  }
}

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

export function checkLabelPortability(file: ParsedFile, symbols: SymbolTable, problems: ProblemList): void {
  checkNames(symbols, problems);
  for (const statement of file.statements) checkPlacement(statement, problems);
}
