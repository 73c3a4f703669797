import type { Pixels } from '../../../debug-adapter/custom-protocol';

export type ToPixels = { pixels?: Pixels };

export type FromPixels = { kind: 'ready' } | { kind: 'key'; text: string };
