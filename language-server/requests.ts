import { basename } from '#host/paths';
import {
  type Connection,
  ErrorCodes,
  type Location,
  LSPErrorCodes,
  ResponseError,
  type TextDocumentPositionParams,
  type TextEdit,
  WorkspaceEdit,
} from 'vscode-languageserver';
import type { FileAnalysis } from '../analysis/lints/file-analysis';
import { UserError } from '../base/support/user-error';
import type { Place } from '../base/text/source-text';
import { isNumericLabel } from '../toolchain/assembler/symbols/symbol-table';
import type { ClientTraits } from './client-traits';
import type { Documents } from './documents';
import { codeActions, quickFixes } from './features/code-actions';
import { complete } from './features/completion';
import { launchLenses, programLinks } from './features/config-features';
import { format } from './features/format';
import { hover } from './features/hover';
import { addressHints } from './features/inlay-hints';
import { definitions, distinctPlaces, highlights, occurrences } from './features/navigation';
import { documentSymbols, foldingRanges, matchesQuery, symbolKindOf } from './features/outline';
import { editsOf, rangeOf, spanOf } from './features/ranges';
import { rename, renameable } from './features/rename';
import { semanticTokens } from './features/semantic-tokens';
import { signatureHelp } from './features/signature-help';
import { symbolsAt } from './features/symbol-at';
import { APPLY_EDIT, fitActions, fitCompletions, fitHover, fitSignatures, fitSymbols } from './fit-to-client';

const MAX_WORKSPACE_SYMBOLS = 2000;

/** Routes each request to its feature. */
export function handleRequests(connection: Connection, documents: Documents, client: () => ClientTraits): void {
  const { workspace } = documents;
  const locationOf = ({ source, span }: Place): Location => ({
    uri: documents.uriOf(source.path),
    range: rangeOf(source, span),
  });

  /** A handler for assembly files; any other document gets no answer. */
  function inFile<Params extends { textDocument: { uri: string } }, Result>(
    handle: (analysis: FileAnalysis, params: Params) => Result,
  ) {
    return (params: Params): NonNullable<Result> | ResponseError | null => {
      try {
        const analysis = documents.analysisOf(params.textDocument.uri);
        return (analysis && handle(analysis, params)) ?? null;
      } catch (error) {
        return new ResponseError(
          error instanceof UserError ? LSPErrorCodes.RequestFailed : ErrorCodes.InternalError,
          (error as Error).message,
        );
      }
    };
  }
  const atCursor = <Params extends TextDocumentPositionParams, Result>(
    handle: (analysis: FileAnalysis, offset: number, params: Params) => Result,
  ): ReturnType<typeof inFile<Params, Result>> =>
    inFile((analysis, params: Params) => handle(analysis, analysis.source.offsetAt(params.position), params));

  connection.onCompletion(
    atCursor((analysis, offset) => fitCompletions(complete(analysis, offset, client().takesSnippets), client())),
  );
  connection.onHover(atCursor((analysis, offset) => fitHover(hover(analysis, offset), client())));
  connection.onSignatureHelp(
    atCursor(({ uses }, offset) => fitSignatures(signatureHelp(uses[0].file, offset), client())),
  );
  connection.onDefinition(atCursor((analysis, offset) => definitions(analysis, offset).map(locationOf)));
  connection.onDocumentHighlight(atCursor(highlights));
  connection.onReferences(
    atCursor((analysis, offset, { context }) =>
      occurrences(symbolsAt(analysis, offset))
        .filter(({ isDeclaration }) => context?.includeDeclaration !== false || !isDeclaration)
        .map(locationOf),
    ),
  );
  connection.onPrepareRename(
    atCursor((analysis, offset) => rangeOf(analysis.source, renameable(analysis, offset)[0].span)),
  );
  connection.onRenameRequest(
    atCursor((analysis, offset, { newName }) => {
      const changes: Record<string, TextEdit[]> = {};
      for (const { uri, range } of rename(analysis, offset, newName).map(locationOf))
        (changes[uri] ??= []).push({ range, newText: newName });
      return { changes };
    }),
  );

  connection.onDocumentSymbol(
    inFile(({ uses }, { textDocument }) => fitSymbols(documentSymbols(uses[0].file), textDocument.uri, client())),
  );
  connection.onFoldingRanges(inFile(({ uses }) => foldingRanges(uses[0].file)));
  connection.onDocumentFormatting(
    inFile(({ source, uses }, { options }) => editsOf(source, format(uses[0].file, options))),
  );
  connection.languages.semanticTokens.on(({ textDocument }) => {
    const analysis = documents.analysisOf(textDocument.uri);
    return analysis ? semanticTokens(analysis.uses[0].file) : { data: [] };
  });
  connection.languages.inlayHint.on(
    inFile(({ source, uses }, { range }) =>
      documents.settings.showsAddresses ? addressHints(uses[0].file, spanOf(source, range)) : [],
    ),
  );
  connection.onWorkspaceSymbol(({ query }) => {
    const labels = workspace
      .allPrograms()
      .flatMap(({ symbols }) => symbols.definitions.filter(({ isPasted }) => !isPasted));
    return distinctPlaces(labels.filter(({ name }) => !isNumericLabel(name) && matchesQuery(name, query)))
      .slice(0, MAX_WORKSPACE_SYMBOLS)
      .map((label) => ({
        name: label.name,
        kind: symbolKindOf(label),
        containerName: basename(label.source.path),
        location: locationOf(label),
      }));
  });

  connection.onCodeAction(({ textDocument: { uri }, range, context }) => {
    const [analysis, problems] = [documents.analysisOf(uri), documents.problemsOf(uri)];
    if (problems.length === 0) return [];
    const removeByteOrderMark = client().isExtension
      ? { title: 'Remove the byte-order mark', command: 'rvlab.removeByteOrderMark', arguments: [uri] }
      : undefined;
    const request = { uri, selection: spanOf(problems[0].source, range), only: context?.only, removeByteOrderMark };
    return fitActions(analysis ? codeActions(analysis, problems, request) : quickFixes(problems, request), client());
  });
  connection.onExecuteCommand(async ({ command, arguments: [edit] = [] }) => {
    if (command !== APPLY_EDIT || !WorkspaceEdit.is(edit))
      return new ResponseError(ErrorCodes.InvalidParams, `The only command is ${APPLY_EDIT}, which takes an edit.`);
    await connection.workspace.applyEdit({ edit });
    return null;
  });
  connection.onDocumentLinks(({ textDocument: { uri } }) => {
    const project = documents.configOf(uri);
    return project ? programLinks(project) : [];
  });
  connection.onCodeLens(({ textDocument: { uri } }) => {
    const project = documents.configOf(uri);
    return project && client().isExtension ? launchLenses(project, uri) : [];
  });
}
