import { UserError } from '../base/support/user-error';

/** A target that cannot be used is reported on stderr and has no result; the others still get their turn. */
export function tryEach<Result>(targets: readonly string[], action: (target: string) => Result): Result[] {
  return targets.flatMap((target) => {
    try {
      return [action(target)];
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      process.stderr.write(`rvlab: ${error.message}\n`);
      return [];
    }
  });
}
