import { getService, ISearchService } from '@codingame/monaco-vscode-api';
import { createRegExp, fuzzyContains } from '@codingame/monaco-vscode-api/vscode/vs/base/common/strings';
import type { URI } from '@codingame/monaco-vscode-api/vscode/vs/base/common/uri';
import {
  type IFileQuery,
  type IPatternInfo,
  type ISearchResultProvider,
  type ITextQuery,
  QueryGlobTester,
  SearchProviderType,
  SearchRange,
  TextSearchMatch,
} from '@codingame/monaco-vscode-api/vscode/vs/workbench/services/search/common/search';
import { basename } from '../host/browser/paths';
import { PROJECT } from './project';
import type { Tree } from './storage/tree';

const MOST_MATCHES_EACH = 1000;

interface Found {
  readonly resource: URI;
  /** Its path in the folder that is searched. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

function filesFor(query: IFileQuery | ITextQuery, project: Tree): Found[] {
  return query.folderQueries.flatMap((within) => {
    const globs = new QueryGlobTester(query, within);
    return project.below(within.folder.path).flatMap(([path, { content }]) => {
      const name = path.slice(within.folder.path.length + 1);
      if (content === 'folder' || !globs.includedInQuerySync(name, basename(name))) return [];
      return { resource: PROJECT.with({ path }), name, bytes: content };
    });
  });
}

function matchesIn(bytes: Uint8Array, wanted: IPatternInfo): TextSearchMatch[] {
  const text = bytes.includes(0) ? '' : new TextDecoder().decode(bytes).replaceAll('\r\n', '\n');
  const options = { matchCase: wanted.isCaseSensitive, wholeWord: wanted.isWordMatch, global: true, multiline: true };
  const lines = text.split('\n');
  const matches = [...text.matchAll(createRegExp(wanted.pattern, wanted.isRegExp === true, options))];
  return matches
    .filter(([match]) => match !== '')
    .slice(0, MOST_MATCHES_EACH)
    .map(({ index, 0: match }) => {
      const [[firstLine, from], [lastLine, to]] = [index, index + match.length].map((offset) => {
        const before = text.slice(0, offset).split('\n');
        return [before.length - 1, before[before.length - 1].length];
      });
      const range = new SearchRange(firstLine, from, lastLine, to);
      return new TextSearchMatch(lines.slice(firstLine, lastLine + 1).join('\n'), range);
    });
}

/** For Go to File and the Search view, which VS Code by itself offers only for a disk. */
export async function makeSearchable(project: Tree): Promise<void> {
  const provider: ISearchResultProvider = {
    getAIName: () => Promise.resolve(undefined),
    clearCache: () => Promise.resolve(),

    fileSearch(query) {
      const files = filesFor(query, project).filter(
        ({ name }) => !query.filePattern || fuzzyContains(name, query.filePattern),
      );
      const results = files.map(({ resource }) => ({ resource }));
      return Promise.resolve({ results, limitHit: query.exists === true && results.length > 0, messages: [] });
    },

    textSearch(query, onProgress) {
      const results = filesFor(query, project)
        .map(({ resource, bytes }) => ({ resource, results: matchesIn(bytes, query.contentPattern) }))
        .filter((file) => file.results.length > 0);
      for (const file of results) onProgress?.(file);
      return Promise.resolve({ results, messages: [] });
    },
  };
  const search = await getService(ISearchService);
  for (const type of [SearchProviderType.file, SearchProviderType.text])
    search.registerSearchResultProvider(PROJECT.scheme, type, provider);
}
