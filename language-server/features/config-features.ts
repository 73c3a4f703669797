import type { CodeLens, DocumentLink } from 'vscode-languageserver';
import { URI } from 'vscode-uri';
import type { Project } from '../../toolchain/project/load-project';
import { rangeOf } from './ranges';

/** Each path in a config leads to the file that is loaded for it. */
export function programLinks({ source, programs }: Project): DocumentLink[] {
  return programs.flatMap(({ entry, sources }) =>
    [entry, ...(entry.others ?? [])].slice(0, sources.length).map(({ span }, index) => ({
      range: rangeOf(source, { start: span.start + 1, end: span.end - 1 }),
      target: URI.file(sources[index].path).toString(),
    })),
  );
}

export function launchLenses({ source }: Project, uri: string): CodeLens[] {
  const start = Math.max(0, source.text.indexOf('{'));
  const range = rangeOf(source, { start, end: start });
  return [
    { range, command: { title: 'Run', command: 'rvlab.run', arguments: [uri] } },
    { range, command: { title: 'Debug', command: 'rvlab.debug', arguments: [uri] } },
  ];
}
