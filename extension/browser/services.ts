import {
  type DebugAdapterDescriptor,
  type DebugAdapterExecutable,
  DebugAdapterInlineImplementation,
  type ExtensionContext,
} from 'vscode';
import { type BaseLanguageClient, LanguageClient, type LanguageClientOptions } from 'vscode-languageclient/browser';
import type { CheckAnswer } from '../../course/check-task';
import type { CheckThread, ThreadListener } from '../checks/thread';
import { failureOf, keepWorkerScript, startWorker } from './files';
import { WorkerAdapter } from './worker-adapter';

/** What has just been started needs the processor first. */
const SPARE_DELAY_MS = 700;

/** Loaded ahead of time, so that F5 does not wait for that. */
let spare: WorkerAdapter | undefined;

function prepareSpare(): void {
  setTimeout(() => (spare ??= new WorkerAdapter(prepareSpare)), SPARE_DELAY_MS);
}

export async function newLanguageClient(
  context: ExtensionContext,
  options: LanguageClientOptions,
): Promise<BaseLanguageClient> {
  await keepWorkerScript();
  const { worker, end } = startWorker('language-server');
  context.subscriptions.push({ dispose: end });
  prepareSpare();
  return new LanguageClient('rvlab', 'RV Lab', options, worker);
}

export const newDebugAdapter: (executable?: DebugAdapterExecutable) => DebugAdapterDescriptor | undefined = () => {
  const adapter = spare && spare.failure === undefined ? spare : new WorkerAdapter(prepareSpare);
  spare = undefined;
  return new DebugAdapterInlineImplementation(adapter);
};

export function newCheckThread({ onAnswer, onFailure }: ThreadListener): CheckThread {
  const { worker, end } = startWorker('checks');
  worker.onmessage = ({ data }: MessageEvent<CheckAnswer>): void => onAnswer(data);
  worker.onerror = (error): void => onFailure(failureOf(error));
  return { start: (job) => worker.postMessage(job), end };
}
