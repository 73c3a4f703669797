import type { DebugProtocol } from '@vscode/debugprotocol';
import { UserError } from '../base/support/user-error';
import { dataIdOf } from './breakpoints/data-target';
import { BreakpointRegistry, type BreakpointRequest, type FindSite } from './breakpoints/registry';
import { dataSite } from './breakpoints/sites';
import type { Client } from './client';
import type { Debuggee } from './debuggee';
import { Execution } from './execution';
import { type LaunchArguments, prepareLaunch } from './launch';
import { MachineView } from './machine-view/machine-view';
import type { MachineQuery, MachineState } from './machine-view/state';
import { SourceWatch } from './source-watch';
import { ThreadAnnouncer } from './thread-announcer';
import { Inspector } from './variables/inspector';

interface Run {
  readonly execution: Execution;
  readonly inspector: Inspector;
  readonly sources: SourceWatch;
  readonly view: MachineView;
}

function release({ execution, sources }: Run): void {
  execution.dispose();
  sources.dispose();
}

/** Some clients wait for `initialized` before they launch; the others get it once breakpoints can be verified. */
const LAUNCH_PATIENCE_MS = 200;

/** The life of one debug session: launch, configuration, restarts and the end. */
export class Debugger {
  private readonly breakpoints: BreakpointRegistry;
  private readonly threads: ThreadAnnouncer;
  private current?: Run;
  private watched: readonly number[] = [];
  private launchArguments: LaunchArguments = {};
  private initializedTimer?: NodeJS.Timeout;
  private isInitialized = false;
  private isConfigured = false;

  constructor(readonly client: Client) {
    this.breakpoints = new BreakpointRegistry(client);
    this.threads = new ThreadAnnouncer(client);
  }

  get execution(): Execution {
    return this.run.execution;
  }

  get inspector(): Inspector {
    return this.run.inspector;
  }

  get debuggee(): Debuggee {
    return this.execution.debuggee;
  }

  private get run(): Run {
    if (!this.current) throw new UserError('Nothing has been launched.');
    return this.current;
  }

  get isLaunched(): boolean {
    return this.current !== undefined;
  }

  initialize(options: DebugProtocol.InitializeRequestArguments): void {
    if (this.isInitialized) throw new UserError('The session has been initialized already.');
    this.isInitialized = true;
    this.client.configure(options);
    this.initializedTimer = setTimeout(() => this.askForConfiguration(), LAUNCH_PATIENCE_MS);
  }

  launch(args: LaunchArguments): void {
    if (this.current) throw new UserError('A program has been launched already.');
    this.load(args);
    this.askForConfiguration();
  }

  restart(args: LaunchArguments | undefined): void {
    release(this.run);
    try {
      this.load({ noDebug: this.launchArguments.noDebug, ...(args ?? this.launchArguments) });
    } catch (error) {
      this.terminate();
      throw error;
    }
  }

  configurationDone(): void {
    if (!this.isConfigured) this.current?.execution.begin();
    this.isConfigured = true;
  }

  setBreakpoints<Request extends BreakpointRequest>(
    group: string,
    requests: readonly Request[],
    findSite: FindSite<Request>,
  ): { breakpoints: DebugProtocol.Breakpoint[] } {
    const breakpoints = this.breakpoints.set(group, requests, findSite);
    this.current?.execution.arm();
    return { breakpoints };
  }

  /** Carries out a request that changes the machine. Any view may show something else afterwards. */
  editing<Result>(request: () => Result): Result {
    this.execution.prepareForInput();
    const result = request();
    this.client.send('invalidated', { areas: ['stacks', 'variables'] });
    this.execution.status.report();
    return result;
  }

  machineState(query: MachineQuery): MachineState {
    return this.run.view.stateFor(query, this.watched);
  }

  toggleWatch(address: number): void {
    this.watched = this.watched.includes(address)
      ? this.watched.filter((other) => other !== address)
      : [...this.watched, address];
    const requests = this.watched.map((word): DebugProtocol.DataBreakpoint => ({
      dataId: dataIdOf({ kind: 'memory', address: word, bytes: 4 }),
    }));
    this.setBreakpoints('view', requests, dataSite);
  }

  noteEdit(path: string): void {
    this.current?.sources.noteEdit(path);
  }

  type(keys: string): void {
    this.execution.prepareForInput();
    this.debuggee.type(keys);
    if (this.execution.stop) this.execution.status.report();
  }

  terminate(): void {
    this.dispose();
    this.client.send('terminated');
  }

  dispose(): void {
    clearTimeout(this.initializedTimer);
    if (this.current) release(this.current);
    this.current = undefined;
  }

  private load(args: LaunchArguments): void {
    const launch = prepareLaunch(args, this.client);
    this.launchArguments = args;
    const execution = new Execution(launch, this.breakpoints, this.client, this.threads);
    this.current?.execution.announceLeaving();
    const sources = new SourceWatch(launch.project, (message) => execution.output.say(message, 'important'));
    this.current = {
      execution,
      inspector: new Inspector(execution.debuggee, this.client),
      sources,
      view: new MachineView(execution),
    };
    this.breakpoints.bindTo(execution.debuggee);
    this.client.send('rvlab/displayReset', { text: '' });
    if (this.isConfigured) execution.begin();
  }

  private askForConfiguration(): void {
    if (!this.initializedTimer) return;
    clearTimeout(this.initializedTimer);
    this.initializedTimer = undefined;
    this.client.send('initialized');
  }
}
