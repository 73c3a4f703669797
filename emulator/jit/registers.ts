import { At } from './arena';
import { type FunctionWriter, Wasm } from './wasm';

/**
 * The guest's registers in one function. They live in the arena, and locals are copies. Each block writes back what it
 * has changed, so a call, a return or a side exit has nothing to save.
 */
export class Registers {
  /** As bits: those that are in their locals, and those of them that the arena does not have yet. */
  cached = 0;
  private changed = 0;
  private readonly locals = new Uint8Array(32);

  constructor(private readonly out: FunctionWriter) {}

  push(register: number): FunctionWriter {
    const { out } = this;
    if (register === 0) return out.constant(0);
    if (this.cached & (1 << register)) return out.get(this.locals[register]);
    this.cached |= 1 << register;
    return out.load(At.Registers + 4 * register).tee(this.localOf(register));
  }

  pop(register: number): void {
    if (register === 0) return void this.out.op(Wasm.Drop);
    this.out.set(this.localOf(register));
    this.cached |= 1 << register;
    this.changed |= 1 << register;
  }

  /** `registers` are bits. */
  fetch(registers: number): void {
    for (let register = 1; register < 32; register++)
      if (registers & ~this.cached & (1 << register)) this.push(register).op(Wasm.Drop);
  }

  writeBack(): void {
    for (; this.changed !== 0; this.changed &= this.changed - 1) {
      const register = 31 - Math.clz32(this.changed & -this.changed);
      this.out.storeLocal(At.Registers + 4 * register, this.locals[register]);
    }
  }

  private localOf(register: number): number {
    return (this.locals[register] ||= this.out.newLocal());
  }
}
