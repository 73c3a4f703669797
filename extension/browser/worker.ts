import type { DebugProtocol } from '@vscode/debugprotocol';
import { BrowserMessageReader, BrowserMessageWriter, createConnection } from 'vscode-languageserver/browser';
import { answerTo, type CheckJob } from '../../course/check-task';
import { Session } from '../../debug-adapter/session';
import { setPlaces } from '../../host/browser/addresses';
import { fileSystem } from '../../host/browser/files';
import { serve } from '../../language-server/server';
import type { FromWorker, Role, ToWorker } from './worker-messages';

// One script for all three roles, which share most of their code: it is downloaded once.

declare const self: DedicatedWorkerGlobalScope;

let onFilesChanged: (() => void) | undefined;

const ROLES: Record<Role, () => void> = {
  'language-server'() {
    const documents = serve(createConnection(new BrowserMessageReader(self), new BrowserMessageWriter(self)));
    onFilesChanged = (): void => documents.diskChanged();
  },

  'debug-adapter'() {
    let seq = 0;
    const send = (message: DebugProtocol.ProtocolMessage): void => self.postMessage({ ...message, seq: ++seq });
    // The extension ends the worker.
    const session = new Session({ sendEvent: send, sendResponse: send, shutdown: () => undefined });
    fileSystem.onWrite = (path, bytes): void => self.postMessage({ written: { path, bytes } } satisfies FromWorker);
    self.onmessage = ({ data }: MessageEvent<DebugProtocol.Request>): void => session.handle(data);
  },

  checks() {
    self.onmessage = ({ data }: MessageEvent<CheckJob>): void => self.postMessage(answerTo(data));
  },
};

self.addEventListener('message', (event: MessageEvent<Partial<ToWorker>>) => {
  const { files } = event.data;
  if (!files) return;
  event.stopImmediatePropagation();
  setPlaces(files.places);
  fileSystem.apply(files.changes);
  if (files.role) ROLES[files.role]();
  else onFilesChanged?.();
});
