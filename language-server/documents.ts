import { type Connection, TextDocuments } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { inNextTurn } from '#host/turns';
import type { FileAnalysis } from '../analysis/lints/file-analysis';
import { messageOf } from '../base/support/user-error';
import { isError, type Problem, withoutCodes } from '../base/text/problems';
import { looksLikeCourse } from '../course/file/locate';
import { readCourse } from '../course/file/read-course';
import { disk } from '../host/disk';
import { configsInBackground, filesNamedBy } from '../host/find-configs';
import { looksLikeConfig } from '../toolchain/config/parse-config';
import { isAssemblyPath, isJsonPath } from '../toolchain/project/file-access';
import type { Project } from '../toolchain/project/load-project';
import { diagnosticOf, dimmings } from './features/diagnostics';
import { DEFAULT_SETTINGS } from './settings';
import { pathOf, uriOf } from './uris';
import { Workspace } from './workspace';

/** An editor marks no more than these in one file, and each has to be sent after every edit. */
const MAX_WARNINGS = 1000;

/** A tutor's folder may hold the projects of a whole class. */
const MAX_CONFIGS = 50;

/** The client's open documents: keeps the workspace in step with them, and publishes their diagnostics. */
export class Documents {
  readonly workspace = new Workspace(disk);
  settings = DEFAULT_SETTINGS;
  private readonly open = new TextDocuments(TextDocument);
  /** The documents whose diagnostics are out of date, the most urgent first. */
  private stale: string[] = [];
  /** The files of the workspace's configs, which keep their diagnostics while they are closed. */
  private projectFiles = new Set<string>();
  private scans = 0;
  /** These wait for all open documents. */
  private staleClosed: string[] = [];
  private publishing?: () => void;

  constructor(private readonly connection: Connection) {
    this.open.onDidSave(() => this.diskChanged());
    this.open.onDidChangeContent(({ document }) => {
      this.workspace.setBuffer(pathOf(document.uri), document.getText());
      this.publishAll(document.uri);
    });
    this.open.onDidClose(({ document: { uri } }) => {
      this.workspace.closeBuffer(pathOf(uri));
      const isListed = this.projectFiles.has(pathOf(uri));
      if (!isListed) void connection.sendDiagnostics({ uri, diagnostics: [] });
      this.publishAll(isListed ? uri : undefined);
    });
    this.open.listen(connection);
  }

  /** An open document keeps the client's own spelling of its URI. */
  uriOf(path: string): string {
    return this.open.keys().find((uri) => pathOf(uri) === path) ?? uriOf(path);
  }

  analysisOf(uri: string): FileAnalysis | undefined {
    return this.open.get(uri) && !isJsonPath(pathOf(uri)) ? this.workspace.analyse(pathOf(uri)) : undefined;
  }

  configOf(uri: string): Project | undefined {
    const isConfig = isJsonPath(pathOf(uri)) && looksLikeConfig(this.open.get(uri)?.getText() ?? '');
    return isConfig ? this.workspace.loadConfig(pathOf(uri)) : undefined;
  }

  problemsOf(uri: string): Problem[] {
    if (!this.open.get(uri))
      return this.enabled(this.projectFiles.has(pathOf(uri)) ? this.problemsOnDisk(pathOf(uri)) : []);
    const source = isJsonPath(pathOf(uri)) ? this.workspace.read(pathOf(uri)) : undefined;
    if (source && looksLikeCourse(source)) return readCourse(source, this.workspace).problems;
    const project = this.configOf(uri);
    const problems = project
      ? project.problems.filter(({ source }) => source === project.source)
      : this.analysisOf(uri)?.problems;
    return this.enabled(problems ?? []);
  }

  private problemsOnDisk(path: string): readonly Problem[] {
    if (!isJsonPath(path)) return this.workspace.analyse(path).problems;
    const project = this.workspace.loadConfig(path);
    return project.problems.filter(({ source }) => source === project.source);
  }

  private enabled(problems: readonly Problem[]): Problem[] {
    const enabled = withoutCodes(problems, this.settings.disabled);
    let warnings = 0;
    return enabled.filter((problem) => isError(problem) || ++warnings <= MAX_WARNINGS);
  }

  diskChanged(): void {
    this.workspace.diskChanged();
    this.publishAll();
    void this.publishProject();
  }

  /** Closed files are looked at again when something is saved, and not at every key. */
  async publishProject(): Promise<void> {
    const scan = ++this.scans;
    const configs = await configsInBackground(this.workspace.roots, this.workspace);
    if (scan !== this.scans) return;
    const before = this.projectFiles;
    const paths = configs
      .slice(0, MAX_CONFIGS)
      .flatMap((config) => [config.path, ...filesNamedBy(config, this.workspace).filter(isAssemblyPath)]);
    this.projectFiles = new Set(paths);
    const closed = [...new Set([...before, ...paths])]
      .map((path) => this.uriOf(path))
      .filter((uri) => !this.open.get(uri));
    this.staleClosed = [...new Set([...this.staleClosed, ...closed])];
    this.publishing ??= inNextTurn(() => this.publishNext());
  }

  /** One document per turn of the event loop, so that edits which have piled up are applied before the next. */
  publishAll(first?: string): void {
    this.stale = [...new Set([...(first === undefined ? [] : [first]), ...this.stale, ...this.open.keys()])];
    this.publishing ??= inNextTurn(() => this.publishNext());
  }

  private publishNext(): void {
    const uri = this.stale.shift() ?? this.staleClosed.shift();
    this.publishing =
      this.stale.length + this.staleClosed.length > 0 ? inNextTurn(() => this.publishNext()) : undefined;
    if (uri === undefined) return;
    const version = this.open.get(uri)?.version;
    try {
      const diagnostics = [...this.problemsOf(uri).map(diagnosticOf), ...dimmings(this.analysisOf(uri))];
      void this.connection.sendDiagnostics({ uri, version, diagnostics });
    } catch (error) {
      this.connection.console.error(`Cannot analyse ${uri}: ${messageOf(error)}`);
    }
  }
}
