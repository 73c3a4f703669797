/** Lines count from 1. Code without source has the line 0 of its ELF file. */
export interface TrailStep {
  readonly message: string;
  readonly file: string;
  readonly line: number;
  readonly cycle: number;
}
