import type { DebugProtocol } from '@vscode/debugprotocol';
import {
  type DebugAdapterDescriptor,
  type DebugAdapterExecutable,
  DebugAdapterInlineImplementation,
  EventEmitter,
  type ExtensionContext,
  window,
} from 'vscode';
import { type BaseLanguageClient, LanguageClient, type LanguageClientOptions } from 'vscode-languageclient/browser';
import type { CheckAnswer } from '../../course/check-task';
import type { CheckThread, ThreadListener } from '../checks/thread';
import { startWorker, storeForProgram } from './files';
import type { FromWorker } from './worker-messages';

const reasonOf = ({ message }: ErrorEvent): string =>
  `${message || 'its worker did not start'}. Reload the page, and try again.`;

export function newLanguageClient(context: ExtensionContext, options: LanguageClientOptions): BaseLanguageClient {
  const { worker, end } = startWorker('language-server');
  context.subscriptions.push({ dispose: end });
  return new LanguageClient('rvlab', 'RV Lab', options, worker);
}

/** The machine runs in a worker, so that neither the page nor the extension host waits for it. */
export const newDebugAdapter: (executable?: DebugAdapterExecutable) => DebugAdapterDescriptor | undefined = () => {
  const { worker, end } = startWorker('debug-adapter');
  const sent = new EventEmitter<object>();
  let isBroken = false;
  const unanswered = new Map<number, string>();
  const refuseAll = (): void => {
    for (const [seq, command] of unanswered)
      sent.fire({ type: 'response', request_seq: seq, command, success: false, message: 'The debugger has failed.' });
    unanswered.clear();
  };
  worker.onmessage = ({ data }: MessageEvent<FromWorker | DebugProtocol.Response>): void => {
    if ('written' in data) return void storeForProgram(data.written);
    unanswered.delete(data.request_seq);
    sent.fire(data);
  };
  worker.onerror = (error): void => {
    isBroken = true;
    void window.showErrorMessage(`The debugger has failed: ${reasonOf(error)}`);
    refuseAll();
    sent.fire({ type: 'event', event: 'terminated' });
  };
  return new DebugAdapterInlineImplementation({
    onDidSendMessage: sent.event,
    handleMessage(request: DebugProtocol.Request): void {
      unanswered.set(request.seq, request.command);
      if (isBroken) refuseAll();
      else worker.postMessage(request);
    },
    dispose: end,
  });
};

export function newCheckThread({ onAnswer, onFailure }: ThreadListener): CheckThread {
  const { worker, end } = startWorker('checks');
  worker.onmessage = ({ data }: MessageEvent<CheckAnswer>): void => onAnswer(data);
  worker.onerror = (error): void => onFailure(reasonOf(error));
  return { start: (job) => worker.postMessage(job), end };
}
