import { isCall } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { Register } from '../../base/isa/registers';
import type { FrameRules } from '../../toolchain/elf/dwarf-frames';
import type { CallFrame, Subject, Viewpoint } from '../expressions/names';

/** `sp`, `gp`, `tp`, and `s0` to `s11`. */
const KEPT = 0x0ffc031c;

const LONGEST_PROLOGUE_BYTES = 4096;

export function frameOf(viewpoint: Viewpoint, { machine }: Subject): CallFrame {
  const { frame, pc, registers } = viewpoint;
  return (
    frame ?? {
      pc: pc >>> 0,
      registers: registers as unknown as number[],
      savedAt: new Map(),
      isLive: registers === machine.hart.registers,
    }
  );
}

/** For assembly, which seldom describes its frames: what the code from its label to `pc` does to the stack. */
function guessedRules(pc: number, start: number, { machine: { code } }: Subject): FrameRules | undefined {
  const rules: FrameRules = { base: Register.Sp, offset: 0, saved: new Map(), link: Register.Ra };
  if (pc < start || pc - start > LONGEST_PROLOGUE_BYTES) return undefined;
  for (let address = start; address < pc; address = code.after(address) >>> 0) {
    const instruction = code.instructionAt(address);
    if (!instruction) return undefined;
    const { spec, rd, rs1, rs2, imm } = instruction;
    if (rd === Register.Sp && (spec.op !== Op.Addi || rs1 !== Register.Sp)) return undefined;
    if (rd === Register.Sp) rules.offset -= imm;
    else if (spec.op === Op.Sw && rs1 === Register.Sp && !rules.saved.has(rs2))
      rules.saved.set(rs2, { offset: imm - rules.offset });
    else if (rd !== 0 && !rules.saved.has(rd)) rules.saved.set(rd, 'lost');
  }
  return rules;
}

/** What the frame's variables are counted from: `sp` as it was at the call. */
export function addressOfFrame({ pc, registers }: CallFrame, { map }: Subject): number | undefined {
  const rules = map.cProgramAt(pc)?.frames.rulesAt(pc);
  const base = rules && registers[rules.base];
  return rules && base !== undefined ? (base + rules.offset) >>> 0 : undefined;
}

/** The address of the call that returns to an address, if there is one. */
export function callBefore(returnAddress: number, { machine: { code } }: Subject): number | undefined {
  return [4, 2]
    .map((size) => (returnAddress - size) | 0)
    .find((site) => isCall(code.instructionAt(site)) && code.after(site) === (returnAddress | 0));
}

/** `start` is where the function was entered, for one without call frame information. */
export function callerOf(frame: CallFrame, subject: Subject, start?: number): CallFrame | undefined {
  const { pc } = frame;
  const rules =
    subject.map.cProgramAt(pc)?.frames.rulesAt(pc) ??
    (start === undefined ? undefined : guessedRules(pc, start >>> 0, subject));
  const base = rules && frame.registers[rules.base];
  if (!rules || base === undefined) return undefined;
  const savedAt = new Map(frame.savedAt);
  const valueOf = (number: number): number | undefined => {
    const rule = rules.saved.get(number);
    if (rule === undefined || rule === 'lost')
      return rule
        ? undefined
        : (frame.registers[number] ?? (number === rules.link ? undefined : frame.spared?.[number]));
    if ('register' in rule) return frame.registers[rule.register];
    savedAt.set(number, (base + rules.offset + rule.offset) >>> 0);
    return subject.machine.peek(base + rules.offset + rule.offset);
  };
  const returnAddress = valueOf(rules.link);
  if (returnAddress === undefined || callBefore(returnAddress, subject) === undefined) return undefined;
  const registers = Array.from({ length: 32 }, (_, number) => (KEPT & (1 << number) ? valueOf(number) : undefined));
  [registers[Register.Zero], registers[Register.Sp]] = [0, (base + rules.offset) | 0];
  const spared = registers.map((value, number) => value ?? (number === Register.Ra ? undefined : valueOf(number)));
  return { pc: (returnAddress - 1) >>> 0, registers, spared, savedAt, isLive: frame.isLive };
}

/** On the virt board, a stop at the start of a compiled function waits until its parameters can be seen, as in GDB. */
export function pastPrologue(address: number, { map, machine }: Subject): number {
  const body = machine.hart.isa.isStandard ? map.cProgramAt(address)?.bodyOf(address >>> 0) : undefined;
  return body !== undefined && address >>> 0 < body ? body : address;
}
