import type { DebugProtocol } from '@vscode/debugprotocol';
import { addressOfPath, knowsPaths, pathOfAddress } from '#host/addresses';
import { basename, resolve } from '#host/paths';
import { UserError } from '../../base/support/user-error';
import { formatReport, type Problem, reportOf } from '../../base/text/problems';
import { BUILT_IN_PREFIX } from '../../course/checks/scenario-project';
import { pathKey } from '../../host/disk';
import type { CodeLocation } from '../../toolchain/project/source-map';
import type { CustomEvents } from './custom-protocol';

type Place = Required<Pick<DebugProtocol.StackFrame, 'source' | 'line' | 'column'>>;

/** The editor at the other end: sends it events, and converts to and from its way of counting lines and naming files. */
export class Client {
  takesVariableTypes = false;
  private firstLine = 1;
  private firstColumn = 1;
  private usesUris = false;
  isVsCode = false;
  /** Our own extension has launched the run, and does its part in a restart. */
  isExtension = false;
  /** Some editors drop the connection at an event that they do not know. */
  private takesAnyEvent = true;
  private takesInvalidated = false;
  private readonly builtIn: string[] = [];
  /** By `pathKey`. Given another spelling of a file that it has open, as through a link, an editor opens it a second time. */
  private readonly spellings = new Map<string, string>();
  private readonly keys = new Map<string, string>();

  constructor(private readonly sendEvent: (event: DebugProtocol.Event) => void) {}

  configure(options: Partial<DebugProtocol.InitializeRequestArguments>): void {
    this.firstLine = options.linesStartAt1 === false ? 0 : 1;
    this.firstColumn = options.columnsStartAt1 === false ? 0 : 1;
    this.usesUris = options.pathFormat === 'uri' || !knowsPaths;
    this.isVsCode = options.clientID === 'vscode';
    this.takesAnyEvent = this.isVsCode || options.clientID === undefined;
    this.takesInvalidated = options.supportsInvalidatedEvent === true;
    this.takesVariableTypes = options.supportsVariableType === true;
  }

  send<Name extends keyof CustomEvents>(name: Name, body: CustomEvents[Name]): void;
  send(name: 'initialized' | 'terminated'): void;
  send(name: 'exited', body: DebugProtocol.ExitedEvent['body']): void;
  send(name: 'stopped', body: DebugProtocol.StoppedEvent['body']): void;
  send(name: 'continued', body: DebugProtocol.ContinuedEvent['body']): void;
  send(name: 'thread', body: DebugProtocol.ThreadEvent['body']): void;
  send(name: 'output', body: DebugProtocol.OutputEvent['body']): void;
  send(name: 'breakpoint', body: DebugProtocol.BreakpointEvent['body']): void;
  send(name: 'invalidated', body: DebugProtocol.InvalidatedEvent['body']): void;
  send(name: string, body?: object): void {
    if (name.startsWith('rvlab/') && !this.takesAnyEvent) return;
    if (name === 'invalidated' && !this.takesInvalidated) return;
    this.sendEvent({ seq: 0, type: 'event', event: name, body });
  }

  /** A check's programs are in no file, and go by a number. */
  pathOfSource(source: DebugProtocol.Source | undefined): string {
    const path = this.builtIn[(source?.sourceReference ?? 0) - 1] ?? (source?.path && this.pathFrom(source.path));
    if (!path) throw new UserError('The request lacks "source.path".');
    this.spellings.set(this.keyOf(path), path);
    return path;
  }

  pathFrom(path: string): string {
    return pathOfAddress(path) ?? resolve(path);
  }

  /** To a line counted from 0. */
  lineFrom(line: number): number {
    return line - this.firstLine;
  }

  columnFrom(column: number): number {
    return column - this.firstColumn;
  }

  /** Where a completion starts, from an offset into the text. VS Code counts this one from 0, whatever it has said. */
  completionStart(offset: number): number {
    return offset + (this.isVsCode ? 0 : this.firstColumn);
  }

  place(path: string, line: number, character: number): Place {
    const name = basename(path);
    const spelling = this.spellings.get(this.keyOf(path)) ?? path;
    const source = path.startsWith(BUILT_IN_PREFIX)
      ? { name, sourceReference: this.referenceOf(path) }
      : { name, path: this.usesUris ? addressOfPath(spelling) : spelling };
    return { source, line: line + this.firstLine, column: character + this.firstColumn };
  }

  placeOf({ path, line, column }: CodeLocation): Place {
    return this.place(path, line, column);
  }

  private keyOf(path: string): string {
    const key = this.keys.get(path) ?? pathKey(path);
    this.keys.set(path, key);
    return key;
  }

  private referenceOf(path: string): number {
    return this.builtIn.indexOf(path) + 1 || this.builtIn.push(path);
  }

  /** What the old run has said must not be read as the new one's. VS Code knows this sequence. */
  clearConsole(): void {
    if (this.isExtension) this.send('output', { category: 'console', output: '\x1b[2J' });
  }

  showProblem(problem: Problem): void {
    const report = reportOf(problem);
    this.send('output', {
      category: problem.severity === 'error' ? 'stderr' : 'console',
      output: `${formatReport({ ...report, file: basename(report.file) })}\n`,
      ...this.place(report.file, report.line - 1, report.column - 1),
    });
  }
}
