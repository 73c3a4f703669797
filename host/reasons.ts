import { messageOf } from '../base/support/user-error';

const REASONS: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ENOSPC: 'the disk is full',
};

const codeOf = (error: unknown): string => (error as { code?: string }).code ?? '';

export const isBrokenPipe = (error: unknown): boolean => codeOf(error) === 'EPIPE';

/** The cause of a failed file operation, in words. */
export function reasonOf(error: unknown): string {
  return REASONS[codeOf(error)] ?? messageOf(error);
}

/** The same, for one that has to make folders. */
export function reasonOfMaking(error: unknown): string {
  return ['EEXIST', 'ENOTDIR'].includes(codeOf(error)) ? 'a file is in the way' : reasonOf(error);
}

/** For a file operation whose failure is an answer too. */
export function orNothing<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
