import type { DebugAdapterDescriptor, DebugAdapterExecutable, ExtensionContext } from 'vscode';
import type { BaseLanguageClient, LanguageClientOptions } from 'vscode-languageclient';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';
import { startThread } from '../../host/node/threads';
import type { CheckThread, ThreadListener } from '../checks/thread';

export function newLanguageClient(
  context: ExtensionContext,
  options: LanguageClientOptions,
): Promise<BaseLanguageClient> {
  const server = { module: context.asAbsolutePath('dist/language-server.js'), transport: TransportKind.stdio };
  return Promise.resolve(new LanguageClient('rvlab', 'RV Lab', server, options));
}

/** VS Code makes the `executable` from the manifest. */
export const newDebugAdapter = (executable?: DebugAdapterExecutable): DebugAdapterDescriptor | undefined => executable;

export function newCheckThread({ onAnswer, onFailure }: ThreadListener): CheckThread {
  const thread = startThread()
    .on('message', onAnswer)
    .on('error', ({ message }) => onFailure(message));
  return { start: (job) => thread.postMessage(job), end: () => void thread.terminate() };
}
