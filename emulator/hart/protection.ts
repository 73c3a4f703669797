import type { MemoryMap } from '../../base/board/board';
import { isInRam, VIRT_MAP } from '../../base/board/virt-board';
import { Mode } from '../../base/isa/causes';
import { Csr, Mstatus } from '../../base/isa/csrs';
import { type DataMemory, Page } from '../memory/data-memory';
import type { RamCode } from '../memory/ram-code';
import type { CsrFile } from './csr-file';
import { Access, pmpAllows, type PmpRule, pmpRules } from './pmp';

/** Two keys are the same if the same memory can be accessed. */
interface Keys {
  readonly code: string;
  readonly data: string;
  readonly mayExecute: (address: number) => boolean;
  /** The places in memory that a load cannot cross, with how many bytes from there it cannot read. */
  readonly breaks: readonly (readonly [address: number, bytes: number])[];
}

function keysOf(rules: readonly PmpRule[], mode: Mode): Keys {
  const { address, bytes } = VIRT_MAP.ram;
  const edges = [...new Set([address, ...rules.flatMap(({ start, end }) => [start, end])])]
    .filter((edge) => edge >= address && edge < address + bytes)
    .sort((a, b) => a - b);
  const changes = (access: Access): number[] => {
    const allowed = edges.map((edge) => pmpAllows(rules, edge, 1, access, mode));
    return edges.filter((_, index) => allowed[index] !== (allowed[index - 1] ?? true));
  };
  const code = changes(Access.Execute).join();
  // An access across the edge of an entry fails, so each edge counts for data.
  return {
    code,
    mayExecute: code === '' ? (): boolean => true : (half): boolean => pmpAllows(rules, half, 2, Access.Execute, mode),
    data: [edges, changes(Access.Read), changes(Access.Write)].join(';'),
    breaks: edges.map((edge, index) => [
      edge,
      pmpAllows(rules, edge, 1, Access.Read, mode) ? 0 : (edges[index + 1] ?? address + bytes) - edge,
    ]),
  };
}

/**
 * Enforces the board's memory map and the PMP. Only what is allowed in the present mode is ever put in reach of the
 * interpreter and of compiled code, so they check nothing.
 */
export class Protection {
  rules: readonly PmpRule[] = [];
  private keys: (Keys | undefined)[] = [];
  private seen = { changes: -1, mode: Mode.Machine, dataMode: Mode.Machine };
  private dataKey = '';

  constructor(
    private readonly hart: { readonly pc: number; readonly mode: Mode; readonly csrs: CsrFile },
    private readonly map: MemoryMap,
    private readonly memory: DataMemory,
    private readonly code: RamCode,
  ) {
    memory.permits = (address, isStore): boolean =>
      isInRam(address) &&
      pmpAllows(this.rules, address, Page.Size, isStore ? Access.Write : Access.Read, this.seen.dataMode);
  }

  get dataMode(): Mode {
    const status = this.hart.csrs.stored[Csr.Mstatus];
    return status & Mstatus.Mprv && !(status & Mstatus.Mpp) ? Mode.User : this.hart.mode;
  }

  /** Call before anything is fetched or accessed, in case the mode or the PMP has changed. */
  update(): void {
    const { seen, dataMode } = this;
    const { mode, csrs } = this.hart;
    if (seen.changes === csrs.pmpChanges && seen.mode === mode && seen.dataMode === dataMode) return;
    if (seen.changes !== csrs.pmpChanges) [this.rules, this.keys] = [pmpRules(csrs.stored), []];
    this.seen = { changes: csrs.pmpChanges, mode, dataMode };
    const own = this.keysFor(mode);
    this.code.restrictTo(own.code, own.mayExecute);
    const { data, breaks } = dataMode === mode ? own : this.keysFor(dataMode);
    if (data === this.dataKey) return;
    this.dataKey = data;
    this.memory.forgetAccess();
    for (const [address, bytes] of breaks) this.memory.flat.exclude(address, bytes);
  }

  allows(address: number, bytes: number, isStore: boolean): boolean {
    const isThere = (byte: number): boolean => this.map.permits?.(byte, isStore) !== false;
    return (
      isThere(address) &&
      isThere(address + bytes - 1) &&
      pmpAllows(this.rules, address, bytes, isStore ? Access.Write : Access.Read, this.dataMode)
    );
  }

  get hasEntries(): boolean {
    if (this.seen.changes !== this.hart.csrs.pmpChanges) this.update();
    return this.rules.length > 0;
  }

  /** What `mtval` is to hold if the instruction at `pc` cannot be fetched. */
  get refusedFetch(): number | undefined {
    this.update();
    return this.code.refusedPartOf(this.hart.pc);
  }

  private keysFor(mode: Mode): Keys {
    return (this.keys[mode] ??= keysOf(this.rules, mode));
  }
}
