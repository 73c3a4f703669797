/**
 * At every stop VS Code unfolds the first scope that is not `expensive`, whatever the user has folded, and it remembers
 * folds only for each thread and file. So a scope is offered for unfolding at one stop in each of those, and it is one
 * that the user has had open.
 */
export class Folds {
  private readonly firstVisits = new Map<string, number>();
  private opened = new Set<string>();
  private cycle?: number;

  /** It starts with the scopes to unfold at the first stop. */
  constructor(private lastOpened: ReadonlySet<string>) {}

  /** `place` stands for the frame as VS Code tells frames apart. Gives the scopes that it may unfold there. */
  offeredAt(place: string, cycle: number): ReadonlySet<string> {
    if (cycle !== (this.cycle ?? cycle)) [this.lastOpened, this.opened] = [this.opened, new Set()];
    this.cycle = cycle;
    if (!this.firstVisits.has(place)) this.firstVisits.set(place, cycle);
    return this.firstVisits.get(place) === cycle ? this.lastOpened : new Set();
  }

  /** A scope's variables are asked for only while it is unfolded. */
  noteOpen(scope: string): void {
    this.opened.add(scope);
  }
}
