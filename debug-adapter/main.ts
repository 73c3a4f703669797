import { parentPort } from 'node:worker_threads';
import { DebugSession } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { carryOut } from '../course/jobs';
import { Session } from './session';

class StdioTransport extends DebugSession {
  private readonly session = new Session(this);

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    this.session.handle(request);
  }
}

// The threads that check and grade run this bundle too. One of their own would hold the same code a second time.
if (parentPort) {
  parentPort.on('message', (job: Parameters<typeof carryOut>[0]) => parentPort?.postMessage(carryOut(job)));
} else {
  const transport = new StdioTransport();
  process.stdin.on('end', () => transport.shutdown());
  process.on('SIGTERM', () => transport.shutdown());
  transport.start(process.stdin, process.stdout);
}
