import { basename } from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Project } from '../emulator/project/load-project';
import { statementFromLine } from '../emulator/project/source-map';
import { pathKey } from '../host/disk';
import type { Client } from './client';

interface SourceBreakpoint {
  readonly id: number;
  readonly path: string;
  readonly request: DebugProtocol.SourceBreakpoint;
  /** Several if the config loads the file more than once. */
  addresses: number[];
}

/** The client's breakpoints. They outlive a restart, and are bound again to the newly assembled code. */
export class Breakpoints {
  private readonly byFile = new Map<string, SourceBreakpoint[]>();
  private project?: Project;
  private lastId = 0;

  constructor(private readonly client: Client) {}

  get addresses(): number[] {
    return this.all.flatMap(({ addresses }) => addresses);
  }

  idsAt(address: number): number[] {
    return this.all.filter(({ addresses }) => addresses.includes(address >>> 0)).map(({ id }) => id);
  }

  setInFile(path: string, requests: readonly DebugProtocol.SourceBreakpoint[]): DebugProtocol.Breakpoint[] {
    const breakpoints = requests.map((request) => ({ id: ++this.lastId, path, request, addresses: [] }));
    this.byFile.set(pathKey(path), breakpoints);
    return breakpoints.map((breakpoint) => this.bind(breakpoint));
  }

  bindTo(project: Project): void {
    this.project = project;
    for (const breakpoint of this.all)
      this.client.send('breakpoint', { reason: 'changed', breakpoint: this.bind(breakpoint) });
  }

  private get all(): SourceBreakpoint[] {
    return [...this.byFile.values()].flat();
  }

  private bind(breakpoint: SourceBreakpoint): DebugProtocol.Breakpoint {
    const { id, path, request } = breakpoint;
    const unverified = (message: string): DebugProtocol.Breakpoint => ({
      id,
      verified: false,
      line: request.line,
      message,
    });
    breakpoint.addresses = [];
    if (!this.project) return unverified('Nothing has been launched yet.');
    const key = pathKey(path);
    const programs = this.project.programs.filter(({ source }) => pathKey(source.path) === key);
    if (programs.length === 0) {
      const target = basename(this.project.source.path);
      return unverified(
        `${basename(path)} is not loaded: ${target} ${this.project.standalone ? 'runs alone' : 'does not list it'}.`,
      );
    }
    const statements = programs.flatMap(
      (program) => statementFromLine(program, this.client.lineFrom(request.line)) ?? [],
    );
    if (statements.length === 0) return unverified('There is no instruction on this line or below it.');
    breakpoint.addresses = statements.map(({ address }) => address);
    return { id, verified: true, line: this.client.placeOf({ program: programs[0], statement: statements[0] }).line };
  }
}
