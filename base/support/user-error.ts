/** A failure that the user caused and can mend. Its message is shown as it is, with no stack trace. */
export class UserError extends Error {
  override readonly name = 'UserError';
}

/** Unlike `instanceof`, this also knows one that another bundle has thrown. */
export function isUserError(error: unknown): boolean {
  return error instanceof Error && error.name === 'UserError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** What an action gives, or the `UserError` that it throws. */
export function outcomeOf<Result>(action: () => Result): Result | UserError {
  try {
    return action();
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}

/** What an action gives, or nothing if it throws a `UserError`. */
export function attempt<Result>(action: () => Result): Result | undefined {
  const outcome = outcomeOf(action);
  return outcome instanceof UserError ? undefined : outcome;
}
