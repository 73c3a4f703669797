import type { DebugProtocol } from '@vscode/debugprotocol';
import { debug, type DebugSession, type Disposable, type Event, EventEmitter } from 'vscode';
import type { CustomEvents, CustomRequests, Status } from '../debug-adapter/custom-protocol';

type Events = CustomEvents & { stdout: string; stopped: undefined; ended: undefined };

/** The extension's line to the debug adapter. The views follow the session that was started last. */
export class MachineSession implements Disposable {
  /** Absent between sessions. */
  status?: Status;
  private session?: DebugSession;
  private readonly emitter = new EventEmitter<{ name: keyof Events; body: unknown }>();

  /** A tracker sees events in order, also those of a launch that fails. */
  private readonly tracking = debug.registerDebugAdapterTrackerFactory('rvlab', {
    createDebugAdapterTracker: (session) => {
      this.session = session;
      return {
        onDidSendMessage: (message: DebugProtocol.ProtocolMessage): void => {
          if (session === this.session && message.type === 'event') this.receive(message as DebugProtocol.Event);
        },
        onWillStopSession: (): void => {
          if (session !== this.session) return;
          this.session = this.status = undefined;
          this.emitter.fire({ name: 'ended', body: undefined });
        },
      };
    },
  });

  on<Name extends keyof Events>(name: Name): Event<Events[Name]> {
    return (listener) =>
      this.emitter.event((event) => event.name === name && void listener(event.body as Events[Name]));
  }

  /** Gives nothing if there is no session, or it ends before it answers. */
  async request<Name extends keyof CustomRequests>(
    name: Name,
    args: Parameters<CustomRequests[Name]>[0],
  ): Promise<ReturnType<CustomRequests[Name]> | undefined> {
    const { session } = this;
    try {
      return (await session?.customRequest(name, args)) as ReturnType<CustomRequests[Name]> | undefined;
    } catch (error) {
      if (session === this.session && this.status) throw error;
      return undefined;
    }
  }

  dispose(): void {
    this.tracking.dispose();
    this.emitter.dispose();
  }

  private receive({ event, body }: DebugProtocol.Event): void {
    if (event === 'rvlab/status') this.status = body as Status;
    if (event.startsWith('rvlab/')) this.emitter.fire({ name: event as keyof CustomEvents, body });
    if (event === 'stopped') this.emitter.fire({ name: 'stopped', body: undefined });
    const output = event === 'output' ? (body as DebugProtocol.OutputEvent['body']) : undefined;
    if (output?.category === 'stdout') this.emitter.fire({ name: 'stdout', body: output.output });
  }
}

/** The frame that is selected in the Call Stack. */
export function selectedFrameId(): number | undefined {
  const item = debug.activeStackItem;
  return item && 'frameId' in item ? item.frameId : undefined;
}
