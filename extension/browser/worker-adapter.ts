import type { DebugProtocol } from '@vscode/debugprotocol';
import { type DebugAdapter, EventEmitter } from 'vscode';
import { failureOf, startWorker, storeForProgram } from './files';
import type { FromWorker } from './worker-messages';

/** The machine runs in a worker, so that neither the page nor the extension host waits for it. */
export class WorkerAdapter implements DebugAdapter {
  failure?: string;
  private readonly sent = new EventEmitter<object>();
  readonly onDidSendMessage = this.sent.event;
  private readonly link = startWorker('debug-adapter');
  /** The commands, by their numbers. VS Code would wait for them for ever. */
  private readonly unanswered = new Map<number, string>();

  constructor(private readonly onEnd: () => void) {
    const { worker } = this.link;
    worker.onmessage = ({ data }: MessageEvent<FromWorker | DebugProtocol.Response>): void => {
      if ('written' in data) return void storeForProgram(data.written);
      this.unanswered.delete(data.request_seq);
      this.sent.fire(data);
    };
    worker.onerror = (error): void => {
      this.failure = `The debugger has failed: ${failureOf(error)}`;
      this.sent.fire({ type: 'event', event: 'output', body: { category: 'stderr', output: `${this.failure}\n` } });
      this.refuseAll();
      this.sent.fire({ type: 'event', event: 'terminated' });
    };
  }

  handleMessage(request: DebugProtocol.Request): void {
    this.unanswered.set(request.seq, request.command);
    if (this.failure === undefined) this.link.worker.postMessage(request);
    else this.refuseAll();
  }

  dispose(): void {
    this.link.end();
    this.onEnd();
  }

  private refuseAll(): void {
    for (const [seq, command] of this.unanswered)
      this.sent.fire({ type: 'response', request_seq: seq, command, success: false, message: this.failure });
    this.unanswered.clear();
  }
}
