import type { DebugProtocol } from '@vscode/debugprotocol';
import { hexWord } from '../../base/isa/numbers';
import { UserError } from '../../base/support/user-error';
import type { Client } from '../protocol/client';
import type { Debuggee } from '../run/debuggee';
import { Breakpoint, type Qualifiers, type Site } from './breakpoint';

export type BreakpointRequest = Qualifiers & { readonly line?: number };

/** Throws a `UserError` that says why a request cannot be bound. */
export type FindSite<Request> = (debuggee: Debuggee, request: Request) => Site;

interface Entry {
  readonly id: number;
  readonly request: BreakpointRequest;
  readonly findSite: (debuggee: Debuggee) => Site;
  breakpoint?: Breakpoint;
  status?: DebugProtocol.Breakpoint;
}

/** The client's breakpoints. They outlive a restart, and are bound again to the newly assembled code. */
export class BreakpointRegistry {
  /** Each request replaces one group: a file's breakpoints, or all of one other kind. */
  private readonly groups = new Map<string, Entry[]>();
  private debuggee?: Debuggee;
  private lastId = 0;

  constructor(private readonly client: Client) {}

  get bound(): Breakpoint[] {
    return this.entries.flatMap(({ breakpoint }) => breakpoint ?? []);
  }

  /** A breakpoint that is sent again unchanged stays as it is, with its count of hits. */
  set<Request extends BreakpointRequest>(
    group: string,
    requests: readonly Request[],
    findSite: FindSite<Request>,
  ): DebugProtocol.Breakpoint[] {
    const earlier = new Map(this.groups.get(group)?.map((entry) => [JSON.stringify(entry.request), entry]));
    const entries = requests.map(
      (request): Entry =>
        earlier.get(JSON.stringify(request)) ?? {
          id: ++this.lastId,
          request,
          findSite: (debuggee) => findSite(debuggee, request),
        },
    );
    this.groups.set(group, entries);
    return entries.map((entry) => (entry.status ??= this.bind(entry)));
  }

  bindTo(debuggee: Debuggee): void {
    this.debuggee = debuggee;
    for (const entry of this.entries) {
      entry.status = this.bind(entry);
      this.client.send('breakpoint', { reason: 'changed', breakpoint: entry.status });
    }
  }

  private get entries(): Entry[] {
    return [...this.groups.values()].flat();
  }

  private bind(entry: Entry): DebugProtocol.Breakpoint {
    const { id, request } = entry;
    entry.breakpoint = undefined;
    try {
      if (!this.debuggee) throw new UserError('Nothing has been launched yet.');
      const site = entry.findSite(this.debuggee);
      entry.breakpoint = new Breakpoint(id, site, request, this.debuggee);
      const location = 'addresses' in site && (site.locations?.[0] ?? this.debuggee.map.locate(site.addresses[0]));
      if (!location) return { id, verified: true };
      const { source, line } = this.client.placeOf(location);
      if (site.reason === 'breakpoint') return { id, verified: true, line };
      return { id, verified: true, source, line, instructionReference: hexWord(site.addresses[0]) };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return { id, verified: false, line: request.line, message: error.message };
    }
  }
}
