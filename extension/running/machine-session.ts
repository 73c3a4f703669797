import type { DebugProtocol } from '@vscode/debugprotocol';
import { debug, type DebugSession, Disposable, type Event, EventEmitter } from 'vscode';
import type { CustomEvents, CustomRequests, Status, Trail } from '../../debug-adapter/protocol/custom-protocol';
import { saveSources } from '../documents';

/** `left` says that what the views show is gone: the run has ended or restarted, or another has been selected. */
type Events = CustomEvents & { stdout: string; stopped: undefined; left: undefined };

const KEPT_CHARACTERS = 64_000;

/** What the views need to show a session again. */
interface Memory {
  status?: Status;
  trail?: Trail;
  display: string;
}

/** The extension's line to the debug adapter. Of several sessions, the views hear only the one that is selected. */
export class MachineSession implements Disposable {
  selected?: DebugSession;
  private readonly memories = new Map<DebugSession, Memory>();
  private readonly emitter = new EventEmitter<{ name: keyof Events; body: unknown }>();

  private readonly listeners = Disposable.from(
    // A tracker sees events in order, also those of a launch that fails.
    debug.registerDebugAdapterTrackerFactory('rvlab', {
      createDebugAdapterTracker: (session) => {
        this.memories.set(session, { display: '' });
        if (!this.selected) this.select(session);
        return {
          onDidSendMessage: (message: DebugProtocol.ProtocolMessage): void => {
            if (message.type === 'event') this.receive(session, message as DebugProtocol.Event);
          },
          onWillStopSession: (): void => this.forget(session),
        };
      },
    }),
    debug.onDidTerminateDebugSession((session) => this.forget(session)),
    debug.onDidChangeActiveDebugSession((session) => session && this.memories.has(session) && this.select(session)),
  );

  get all(): DebugSession[] {
    return [...this.memories.keys()];
  }

  /** Absent between sessions. */
  get status(): Status | undefined {
    return this.selected && this.memories.get(this.selected)?.status;
  }

  on<Name extends keyof Events>(name: Name): Event<Events[Name]> {
    return (listener) =>
      this.emitter.event((event) => event.name === name && void listener(event.body as Events[Name]));
  }

  /** Gives nothing if there is no session, or it ends before it answers. */
  async request<Name extends keyof CustomRequests>(
    name: Name,
    args: Parameters<CustomRequests[Name]>[0],
    session = this.selected,
  ): Promise<ReturnType<CustomRequests[Name]> | undefined> {
    try {
      return (await session?.customRequest(name, args)) as ReturnType<CustomRequests[Name]> | undefined;
    } catch (error) {
      if (session && this.memories.get(session)?.status) throw error;
      return undefined;
    }
  }

  /** Saves the files, and runs them from the start in the same session. */
  async reload(session: DebugSession): Promise<void> {
    const memory = this.memories.get(session);
    if (!memory || !(await saveSources())) return;
    memory.trail = undefined;
    if (session === this.selected) this.fire('left', undefined);
    await this.request('rvlab/reload', {}, session);
  }

  dispose(): void {
    this.listeners.dispose();
    this.emitter.dispose();
  }

  private fire<Name extends keyof Events>(name: Name, body: Events[Name]): void {
    this.emitter.fire({ name, body });
  }

  private select(session: DebugSession | undefined): void {
    if (session === this.selected) return;
    this.selected = session;
    this.fire('left', undefined);
    const { status, trail, display = '' } = (session && this.memories.get(session)) ?? {};
    if (!status) return;
    this.fire('rvlab/displayReset', { text: display });
    this.fire('rvlab/status', status);
    if (trail) this.fire('rvlab/trail', trail);
  }

  private forget(session: DebugSession): void {
    this.memories.delete(session);
    if (session === this.selected) this.select(this.all.at(-1));
  }

  private receive(session: DebugSession, { event, body }: DebugProtocol.Event): void {
    const memory = this.memories.get(session);
    if (!memory) return;
    const output = event === 'output' ? (body as DebugProtocol.OutputEvent['body']) : undefined;
    const printed = output?.category === 'stdout' ? output.output : undefined;
    if (event === 'terminated') memory.status = undefined;
    else if (event === 'rvlab/status') memory.status = body as Status;
    else if (event === 'rvlab/trail') memory.trail = body as Trail;
    else if (event === 'rvlab/displayReset') memory.display = (body as CustomEvents['rvlab/displayReset']).text;
    else if (printed) memory.display = (memory.display + printed).slice(-KEPT_CHARACTERS);

    if (event === 'rvlab/restartWanted') return void this.reload(session);
    if (session !== this.selected && event !== 'rvlab/problem') return;
    if (event.startsWith('rvlab/') || event === 'stopped') this.emitter.fire({ name: event as keyof Events, body });
    else if (printed) this.fire('stdout', printed);
  }
}

/** The frame that is selected in the Call Stack. */
export function selectedFrameId(): number | undefined {
  const item = debug.activeStackItem;
  return item && 'frameId' in item ? item.frameId : undefined;
}
