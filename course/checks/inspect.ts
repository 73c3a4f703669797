import { explanationOf } from '../../analysis/findings/explanation';
import type { Explanation } from '../../analysis/findings/trail-step';
import { factsOf } from '../../base/board/boards';
import { decode } from '../../base/isa/encoding';
import { listed, quoted } from '../../base/support/wording';
import type { CodeStatement } from '../../toolchain/assembler/program';
import type { Project } from '../../toolchain/project/load-project';
import type { LoadedProgram } from '../../toolchain/project/loaded-program';
import { SourceMap } from '../../toolchain/project/source-map';
import { addressOf } from './contents';
import { courseSentence } from './course-sentences';
import type { Content } from './scenario';

// What can be told from a student's source, without a run.

/** Those of the first file, with what it includes and imports. The further files of a config's list are the teacher's. */
export function ownStatements({ code, symbols, entry }: LoadedProgram): CodeStatement[] {
  const libraries = entry.others?.length ?? 0;
  return code.filter(({ order }) => symbols.moduleAt(order) === 0 || symbols.moduleAt(order) > libraries);
}

/** A line counts whether it runs or not, and also if only its expansion has the instruction. */
export function forbiddenUse(student: Project, names: readonly string[]): Explanation | undefined {
  const uses = ownStatements(student.programs[0]).flatMap(({ address, form, words }) => {
    const mnemonics = [form?.mnemonic, ...words.map((word) => decode(word)?.spec.mnemonic)];
    const name = mnemonics.find((mnemonic) => mnemonic !== undefined && names.includes(mnemonic));
    if (name === undefined) return [];
    const reason = courseSentence(name === form?.mnemonic ? 'forbidden-here' : 'forbidden-inside', { name });
    return { address, cycle: 0, reason, message: reason.text };
  });
  if (uses.length === 0) return undefined;
  const [first, ...partners] = uses;
  const { text: message } = courseSentence('forbidden', { names: listed(names, 'or') });
  return explanationOf(
    { ...first, message },
    { ...first, basis: 'cause', trail: [], partners },
    new SourceMap(student),
  );
}

/** The labels of a check's own programs have been looked up with the course file. */
export function missingLabel(student: Project, contents: readonly Content[]): Explanation | undefined {
  const isOwn = ({ label }: Content): boolean =>
    !factsOf(student.config).hasKernel || label?.startsWith('os:') === true;
  const label = contents.find((content) => isOwn(content) && addressOf(content, student) === undefined)?.label;
  if (label === undefined) return undefined;
  const { text: message } = courseSentence('no-data-label', { label: quoted(label.replace(/^os:/, '')) });
  const step = { message, file: student.programs[0].source.path, line: 1, cycle: 0 };
  return { ...step, basis: 'symptom', trail: [step] };
}
