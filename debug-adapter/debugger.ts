import type { DebugProtocol } from '@vscode/debugprotocol';
import { messageOf, UserError } from '../base/support/user-error';
import { dataIdOf } from './breakpoints/data-target';
import { BreakpointRegistry, type BreakpointRequest, type FindSite } from './breakpoints/registry';
import { dataSite } from './breakpoints/sites';
import type { Client } from './protocol/client';
import type { Standing } from './protocol/custom-protocol';
import type { Debuggee } from './run/debuggee';
import { Execution } from './run/execution';
import { type LaunchArguments, prepareLaunch, ProjectError } from './run/launch';
import { MachineView } from './machine-view/machine-view';
import type { MachineQuery, MachineState } from './machine-view/state';
import { ThreadAnnouncer } from './run/thread-announcer';
import { Inspector } from './variables/inspector';

interface Run {
  readonly execution: Execution;
  readonly inspector: Inspector;
  readonly view: MachineView;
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
  private initializedTimer?: ReturnType<typeof setTimeout>;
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
    this.client.isExtension = args.isExtension === true;
    this.load(args);
    this.askForConfiguration();
  }

  /**
   * The extension saves the files first. So its restart has succeeded before they are read, which matters: after one
   * that fails, VS Code can neither use nor end the session.
   */
  restart(args: LaunchArguments | undefined): void {
    this.launchArguments = { noDebug: this.launchArguments.noDebug, ...(args ?? this.launchArguments) };
    if (this.client.isExtension) this.client.send('rvlab/restartWanted', {});
    else this.reload();
  }

  reload(): void {
    this.execution.dispose();
    this.client.clearConsole();
    try {
      this.load(this.launchArguments);
    } catch (error) {
      if (this.client.isExtension && !(error instanceof ProjectError))
        this.execution.output.say(`Nothing was started. ${messageOf(error)}`, 'important');
      this.terminate();
      if (!this.client.isExtension) throw error;
    }
  }

  standing(path: string | undefined): Standing {
    const { sources, stop } = this.execution;
    return {
      holdsFile: path !== undefined && sources.holds(path),
      isOutdated: sources.isOutdated,
      state: !stop ? 'running' : stop.ending || stop.isVerdict ? 'over' : 'stopped',
    };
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
    this.current?.execution.sources.noteEdit(path);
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
    this.current?.execution.dispose();
    this.current = undefined;
  }

  private load(args: LaunchArguments): void {
    const launch = prepareLaunch(args, this.client);
    this.launchArguments = args;
    const execution = new Execution(launch, this.breakpoints, this.client, this.threads);
    this.current?.execution.announceLeaving();
    this.current = {
      execution,
      inspector: new Inspector(execution.debuggee, this.client),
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
