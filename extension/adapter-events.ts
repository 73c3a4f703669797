import type { DebugProtocol } from '@vscode/debugprotocol';
import { debug, type DebugSession, type Disposable } from 'vscode';
import type { CustomEvents } from '../debug-adapter/custom-events';

type Events = CustomEvents & { stdout: string };

export type AdapterListeners = { [Name in keyof Events]?: (body: Events[Name], session: DebugSession) => void };

/** A tracker sees events in order, also those of a launch that fails. */
export function followDebugSessions(listeners: AdapterListeners): Disposable {
  return debug.registerDebugAdapterTrackerFactory('rvlab', {
    createDebugAdapterTracker: (session) => ({
      onDidSendMessage: (message: DebugProtocol.ProtocolMessage): void => {
        if (message.type !== 'event') return;
        const { event, body } = message as DebugProtocol.OutputEvent;
        if (event === 'output' && body.category === 'stdout') listeners.stdout?.(body.output, session);
        else if (event.startsWith('rvlab/')) listeners[event as keyof CustomEvents]?.(body as never, session);
      },
    }),
  });
}
