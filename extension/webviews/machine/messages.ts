import type { MachineQuery, MachineState } from '../../../debug-adapter/machine-view/state';

export type ToMachine =
  /** Something has changed, so ask again. */
  | { kind: 'poke' }
  | { kind: 'state'; state?: MachineState }
  | { kind: 'error'; message: string }
  | { kind: 'focusKeyboard' };

export type FromMachine =
  | { kind: 'query'; query: MachineQuery }
  | { kind: 'assign'; expression: string; value: string }
  | { kind: 'why'; expression: string }
  | { kind: 'watch'; address: number }
  | { kind: 'key'; text: string };
