import type { DebugProtocol } from '@vscode/debugprotocol';
import { messageOf, UserError } from '../base/support/user-error';
import { Client } from './protocol/client';
import { Debugger } from './debugger';
import { ProjectError } from './run/launch';
import { type Handler, requestHandlers } from './requests';

const LIFECYCLE_REQUESTS = new Set(['launch', 'restart']);

/** The way to the client, which numbers the messages. */
export interface Transport {
  sendEvent(event: DebugProtocol.Event): void;
  sendResponse(response: DebugProtocol.Response): void;
  shutdown(): void;
}

/** Routes requests to their handlers. Events that a request causes follow its response, as clients expect. */
export class Session {
  private readonly handlers: ReadonlyMap<string, Handler>;
  private heldEvents?: DebugProtocol.Event[];

  constructor(private readonly transport: Transport) {
    const client = new Client((event) =>
      this.heldEvents ? this.heldEvents.push(event) : this.transport.sendEvent(event),
    );
    this.handlers = new Map(Object.entries(requestHandlers(new Debugger(client))));
  }

  handle(request: DebugProtocol.Request): void {
    const events: DebugProtocol.Event[] = [];
    this.heldEvents = events;
    const response = this.answer(request);
    this.heldEvents = undefined;
    // A client stops listening after a failed launch, and after a disconnect.
    const responseIsLast = !response.success || request.command === 'disconnect';
    if (!responseIsLast) this.transport.sendResponse(response);
    for (const event of events) this.transport.sendEvent(event);
    if (responseIsLast) this.transport.sendResponse(response);
    if (request.command === 'disconnect') this.transport.shutdown();
  }

  private answer(request: DebugProtocol.Request): DebugProtocol.Response {
    const { seq, command } = request;
    const response: DebugProtocol.Response = { seq: 0, type: 'response', request_seq: seq, command, success: true };
    try {
      const handler = this.handlers.get(request.command);
      if (!handler) throw new UserError(`RV Lab does not support the request '${request.command}'.`);
      response.body = handler((request.arguments ?? {}) as never);
    } catch (error) {
      const message =
        error instanceof UserError ? error.message : `The request '${request.command}' failed: ${messageOf(error)}`;
      const showUser = LIFECYCLE_REQUESTS.has(request.command) && !(error instanceof ProjectError);
      // Clients fill in {name} within a format, so a message that holds braces goes in as a variable.
      const format = message.includes('{')
        ? { format: '{_message}', variables: { _message: message } }
        : { format: message };
      Object.assign(response, { success: false, message, body: { error: { id: 1, showUser, ...format } } });
    }
    return response;
  }
}
