import type { CodeLocation } from '../../toolchain/project/source-map';
import type { Viewpoint } from '../expressions/names';

/** A row of the Call Stack. */
export interface Frame {
  readonly name: string;
  /** Absent in the frame that marks a trap. */
  readonly address?: number;
  readonly viewpoint: Viewpoint;
  readonly location?: CodeLocation;
}
