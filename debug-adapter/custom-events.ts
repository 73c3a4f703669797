/** What the adapter tells the extension beyond the standard protocol. */
export interface CustomEvents {
  /** A launch failed here. Lines and columns count from 1. */
  'rvlab/problem': { file: string; line: number; column: number; message: string };
  /** The display now shows just this text; `stdout` events go on from it. */
  'rvlab/displayReset': { text: string };
}
