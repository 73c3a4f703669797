import { isCondition } from './condition';
import type { Line } from './lines';

/** A `likely` opener is a directive if an `#endif` closes it. */
export type Standing = 'sure' | 'likely' | 'remark';

export interface Conditional {
  readonly opener: Line;
  readonly standing: Standing;
  readonly branches: Line[];
  end?: Line;
}

export interface Pairing {
  readonly conditionals: Conditional[];
  /** The lines within a `sure` conditional. */
  readonly enclosed: Set<Line>;
  /** The lines that are left over here, and that GNU cpp would take for a branch. */
  readonly strays: Line[];
}

const opens = ({ keyword = '' }: Line): boolean => keyword.startsWith('if');
const isBranch = ({ keyword = '' }: Line): boolean => keyword.startsWith('el');

/** As GNU cpp does it: each line belongs to the innermost opener. Gives nothing if that does not work out. */
function byNesting(lines: readonly Line[], standingOf: (line: Line) => Standing): Pairing | undefined {
  const pairing: Pairing = { conditionals: [], enclosed: new Set(), strays: [] };
  const open: Conditional[] = [];
  let sure = 0;
  for (const line of lines) {
    const inner = open.at(-1);
    if (opens(line)) {
      const conditional: Conditional = { opener: line, standing: standingOf(line), branches: [] };
      open.push(conditional);
      pairing.conditionals.push(conditional);
      sure += Number(conditional.standing === 'sure');
    } else if (isBranch(line)) {
      if (!inner || inner.branches.at(-1)?.keyword === 'else') return undefined;
      inner.branches.push(line);
    } else if (line.keyword === 'endif') {
      if (!inner) return undefined;
      inner.end = line;
      open.pop();
      sure -= Number(inner.standing === 'sure');
    } else if (sure > 0) pairing.enclosed.add(line);
  }
  return open.length === 0 ? pairing : undefined;
}

/** People write `# else` and `# endif` as remarks too, so here each goes with an opener that is written like it. */
function byLooks(lines: readonly Line[], standingOf: (line: Line) => Standing): Pairing {
  const pairing: Pairing = { conditionals: [], enclosed: new Set(), strays: [] };
  const lastTightEnd = lines.findLast(({ keyword, isTight }) => keyword === 'endif' && isTight)?.start ?? -1;
  const [sure, tight, loose]: Conditional[][] = [[], [], []];
  let lastProse = -1;
  const ownerOf = (line: Line): Conditional | undefined => {
    const [inner, alike] = [sure.at(-1), (line.isTight ? tight : loose).at(-1)];
    const isInside = alike !== undefined && alike.opener.start > (inner?.opener.start ?? -1);
    if (line.isTight) return isInside && (alike.standing === 'likely' || !inner) ? alike : (inner ?? loose.at(-1));
    return isInside ? alike : line.keyword === 'endif' && line.start > lastTightEnd ? inner : undefined;
  };
  for (const line of lines) {
    if (opens(line)) {
      const conditional: Conditional = { opener: line, standing: standingOf(line), branches: [] };
      const isSure = conditional.standing === 'sure';
      if (sure.length > 0 && !isSure && line.keyword === 'if' && /^\w+ +\w+/.test(line.rest) && !isCondition(line.rest))
        lastProse = line.start;
      else (isSure ? sure : line.isTight ? tight : loose).push(conditional);
      pairing.conditionals.push(conditional);
    } else if (isBranch(line)) {
      const owner = ownerOf(line);
      if (owner) owner.branches.push(line);
      else if (line.rest === '' || line.keyword !== 'else')
        if ((sure.at(-1)?.opener.start ?? -1) > lastProse) pairing.strays.push(line);
    } else if (line.keyword === 'endif') {
      const owner = ownerOf(line);
      if (!owner) continue;
      owner.end = line;
      for (const open of [sure, tight, loose])
        while ((open.at(-1)?.opener.start ?? -1) >= owner.opener.start) open.pop();
    } else if (sure.length > 0) pairing.enclosed.add(line);
  }
  return pairing;
}

/** Finds the `#else` and the `#endif` of each `#if`. */
export function pairUp(lines: readonly Line[], standingOf: (line: Line) => Standing): Pairing {
  return byNesting(lines, standingOf) ?? byLooks(lines, standingOf);
}
