import { basename, dirname, join } from '#host/paths';
import { attempt } from '../../base/support/user-error';
import type { Problem } from '../../base/text/problems';
import type { SourceText } from '../../base/text/source-text';
import { type FileAccess, isAssemblyPath } from './file-access';

/** The folder is read again at each edit that leaves a label undefined. */
const MOST_NEIGHBOURS = 40;

/** By a look at the text alone. */
function globalsOf({ text }: SourceText): Set<string> {
  const labels = new Set(text.match(/^[ \t]*[\w.$]+(?=:)/gm)?.map((label) => label.trim()));
  const declared = [...text.matchAll(/^[ \t]*\.glob(?:a)?l[ \t]+([\w.$, \t]+)/gm)].flatMap(([, names]) =>
    names.split(/[, \t]+/),
  );
  return new Set(declared.filter((name) => labels.has(name)));
}

/** For each undefined label that one of `candidates` has as a global: the first that does. */
export function filesThatMend(
  problems: readonly Problem[],
  candidates: readonly SourceText[],
): Map<Problem, SourceText> {
  const globals = problems.some(({ code }) => code === 'undefined-label') ? candidates.map(globalsOf) : [];
  return new Map(
    problems.flatMap((problem) => {
      const name = problem.code === 'undefined-label' ? problem.source.slice(problem.span) : '';
      const index = globals.findIndex((names) => names.has(name));
      return index < 0 ? [] : [[problem, candidates[index]] as const];
    }),
  );
}

function neighboursOf(sources: readonly SourceText[], files: FileAccess): SourceText[] {
  const folder = dirname(sources[0].path);
  const paths = (files.namesIn?.(folder) ?? []).filter(isAssemblyPath).map((name) => join(folder, name));
  return paths
    .filter((path) => !sources.some((source) => source.path === path))
    .slice(0, MOST_NEIGHBOURS)
    .flatMap((path) => attempt(() => files.read(path)) ?? []);
}

/** RARS can assemble a whole folder, so its programs do not say which files they need. */
export function withNeighbourHints(
  problems: readonly Problem[],
  sources: readonly SourceText[],
  files: FileAccess,
): readonly Problem[] {
  if (!problems.some(({ code }) => code === 'undefined-label')) return problems;
  const menders = filesThatMend(problems, neighboursOf(sources, files));
  const names = [...sources, ...new Set(menders.values())].map(({ path }) => basename(path));
  return problems.map((problem) => {
    const other = menders.get(problem);
    if (!other) return problem;
    const message = `${problem.message.replace(/ Did you mean.*/, '')} ${basename(other.path)} has one. Make one program of the files: "program": ${JSON.stringify(names).replaceAll(',', ', ')} in launch.json, or rvlab run ${names.join(' ')}.`;
    return { ...problem, message, fix: undefined };
  });
}
