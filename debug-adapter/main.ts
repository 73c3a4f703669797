import { DebugSession } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { Session } from './session';

class StdioTransport extends DebugSession {
  private readonly session = new Session(this);

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    this.session.handle(request);
  }
}

const transport = new StdioTransport();
process.stdin.on('end', () => transport.shutdown());
process.on('SIGTERM', () => transport.shutdown());
transport.start(process.stdin, process.stdout);
