import type { Places } from '../../host/browser/addresses';
import type { FileChange } from '../../host/browser/memory-files';

export type Role = 'language-server' | 'debug-adapter' | 'checks';

// Any other message belongs to the protocol of the worker's role.

export interface ToWorker {
  readonly files: {
    /** In the first message. */
    readonly role?: Role;
    readonly places: Places;
    readonly changes: readonly FileChange[];
  };
}

export interface FromWorker {
  readonly written: { readonly path: string; readonly bytes: Uint8Array };
}
