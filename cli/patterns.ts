import { existsSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { escapePath, globSync } from 'tinyglobby';

function matchesOf(argument: string): string[] {
  const pattern = argument.replaceAll('\\', '/').replace(/[^*?]+/g, (literal) => escapePath(literal));
  const matches = globSync(pattern, { onlyFiles: false, expandDirectories: false, absolute: isAbsolute(argument) });
  return matches.map((path) => path.replace(/\/$/, '')).sort();
}

/** The shells of Windows leave `*` and `?` to the program. A pattern that matches nothing stays, to be reported. */
export function expandPatterns(args: readonly string[]): string[] {
  return args.flatMap((argument) => {
    const matches = /[*?]/.test(argument) && !existsSync(argument) ? matchesOf(argument) : [];
    return matches.length > 0 ? matches : [argument];
  });
}
