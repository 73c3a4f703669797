import type { TimelineWindow } from '../../../analysis/timeline/timeline-window';
import type { Status } from '../../../debug-adapter/protocol/custom-protocol';

export type ToTimeline = { kind: 'status'; status?: Status } | { kind: 'window'; window?: TimelineWindow };

export type FromTimeline =
  { kind: 'ready' } | { kind: 'travel'; cycle: number } | { kind: 'query'; from: number; to: number; columns: number };
