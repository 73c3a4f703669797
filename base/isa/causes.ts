/** Values of `mcause`, as signed words like everything else in a register. */
export const enum Cause {
  FetchFault = 1,
  IllegalInstruction = 2,
  Breakpoint = 3,
  MisalignedLoad = 4,
  LoadFault = 5,
  MisalignedStore = 6,
  StoreFault = 7,
  UserEcall = 8,
  MachineEcall = 11,
  Software = 0x80000003 | 0,
  Timer = 0x80000007 | 0,
  External = 0x8000000b | 0,
}

/** The bits of `mie` and `mip`. */
export const enum Interrupt {
  Software = 0x8,
  Timer = 0x80,
  External = 0x800,
}

export const enum Mode {
  User = 0,
  Machine = 3,
}

/** Those of the course's processor. */
export const CAUSE_NAMES: ReadonlyMap<number, string> = new Map([
  [Cause.IllegalInstruction, 'illegal instruction'],
  [Cause.Breakpoint, 'ebreak'],
  [Cause.UserEcall, 'ecall from user mode'],
  [Cause.MachineEcall, 'ecall from machine mode'],
  [Cause.Timer, 'timer interrupt'],
  [Cause.External, 'external interrupt'],
]);

const FURTHER_NAMES: ReadonlyMap<number, string> = new Map([
  [Cause.FetchFault, 'instruction access fault'],
  [Cause.MisalignedLoad, 'misaligned load'],
  [Cause.LoadFault, 'load access fault'],
  [Cause.MisalignedStore, 'misaligned store'],
  [Cause.StoreFault, 'store access fault'],
  [Cause.Software, 'software interrupt'],
]);

export function isInterrupt(cause: number): boolean {
  return (cause | 0) < 0;
}

export function isEcall(cause: number | undefined): boolean {
  return cause === Cause.UserEcall || cause === Cause.MachineEcall;
}

/** Where a trap goes. Only interrupts are vectored. */
export function trapTarget(mtvec: number, cause: Cause): number {
  return (mtvec & ~3) + (mtvec & 1 && isInterrupt(cause) ? 4 * (cause & 0xff) : 0);
}

export function causeName(cause: number, isOfCourse = false): string {
  return (
    CAUSE_NAMES.get(cause | 0) ??
    (isOfCourse ? undefined : FURTHER_NAMES.get(cause | 0)) ??
    (cause === 0 ? 'no trap yet' : 'not a cause on this machine')
  );
}

export function modeName(mode: Mode): string {
  return mode === Mode.Machine ? 'machine' : 'user';
}

export function modeLetter(mode: Mode): string {
  return mode === Mode.Machine ? 'M' : 'U';
}

export function trapKind(cause: Cause): 'timer' | 'external' | 'ecall' | 'fault' {
  if (isInterrupt(cause)) return cause === Cause.Timer ? 'timer' : 'external';
  return isEcall(cause) ? 'ecall' : 'fault';
}
