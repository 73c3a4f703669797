import type { Activation, CProgram } from '../../toolchain/c/c-program';
import { fixedLengthOf } from '../../toolchain/c/read-types';
import { arrayOf, type CType } from '../../toolchain/c/types';
import { Attribute, type Entry, Tag } from '../../toolchain/elf/dwarf-entries';
import type { CallFrame, Subject } from '../expressions/names';
import { lengthAtRunTime, storageOf } from './location';
import { constant, inMemory, nowhere } from './storage';
import { type Value, valueIn } from './value';

/** The code of a location that counts from the frame. */
const IN_FRAME = 0x91;

/** The names of C that can be seen from one place in the code. */
export class Scope {
  private readonly activations: readonly Activation[];
  private readonly found = new Map<string, ((frame: CallFrame) => Value) | undefined>();

  constructor(
    readonly program: CProgram,
    private readonly subject: Subject,
    place: Pick<CallFrame, 'pc' | 'activations'>,
  ) {
    this.activations = program.activationsAt(place.pc).slice(0, place.activations);
  }

  get isInFunction(): boolean {
    return this.activations.length > 0;
  }

  /** The parameters, and then the variables from the outermost block inwards. One hides an earlier one of its name. */
  get locals(): Entry[] {
    const all = this.variablesIn(this.activations.at(-1)).reverse();
    return all.filter((entry) => all.findLast(({ name }) => name === entry.name) === entry);
  }

  /** Those of the place's own file first. */
  get globals(): Entry[] {
    const isOwn = ({ unit }: Entry): number => Number(unit === this.activations.at(0)?.entry.unit);
    return this.program.variables.toSorted((a, b) => isOwn(b) - isOwn(a));
  }

  /** How to get the value of a name in a frame that stands at this place. */
  lookUp(name: string): ((frame: CallFrame) => Value) | undefined {
    if (!this.found.has(name)) this.found.set(name, this.search(name));
    return this.found.get(name);
  }

  typeNamed(spelling: string): CType | undefined {
    const entry = this.program.typeNamed(spelling, this.activations.at(0)?.entry.unit);
    return entry && this.program.types.read(entry);
  }

  valueOf(variable: Entry, frame: CallFrame): Value {
    const location = variable.value(Attribute.Location);
    const isInFrame = location instanceof Uint8Array && location[0] === IN_FRAME;
    const isEarly =
      isInFrame && frame.pc < (this.program.bodyOf(frame.pc) ?? 0) && !this.isPassedOnStack(variable, location);
    return valueIn(
      this.typeOf(variable, frame),
      isEarly ? nowhere('not stored yet') : storageOf(variable, frame, this.subject),
    );
  }

  private isPassedOnStack({ tag }: Entry, location: Uint8Array): boolean {
    return tag === Tag.Parameter && (location[location.length - 1] & 0x40) === 0;
  }

  private typeOf(variable: Entry, frame: CallFrame): CType {
    const [{ types }, entry] = [this.program, variable.reference(Attribute.Type)];
    if (entry?.tag !== Tag.Array) return types.of(variable);
    return entry.children.reduceRight(
      (element, subrange) =>
        arrayOf(element, fixedLengthOf(subrange) ?? lengthAtRunTime(subrange, frame, this.subject)),
      types.of(entry),
    );
  }

  /** From the innermost block outwards, and in each from the last to the first. */
  private variablesIn(activation: Activation | undefined): Entry[] {
    return activation?.scopes.flatMap((scope) => this.program.variablesOf(scope).reverse()) ?? [];
  }

  private search(name: string): ((frame: CallFrame) => Value) | undefined {
    const { program, activations } = this;
    const named = (activation: Activation | undefined): Entry | undefined =>
      this.variablesIn(activation).find((entry) => entry.name === name);
    const own = named(activations.at(-1));
    const global = own ? undefined : program.globalNamed(name, activations.at(0)?.entry.unit);
    // A line that calls an inlined function may begin at the same instruction as that.
    const entry = own ?? global?.entry ?? activations.map(named).findLast(Boolean);
    if (!entry) return undefined;
    const enumeration = global?.enumeration;
    if (enumeration)
      return () =>
        valueIn(program.types.read(enumeration), constant(BigInt(entry.number(Attribute.ConstantValue) ?? 0)));
    if (entry.tag === Tag.Function)
      return () => valueIn(program.types.read(entry), inMemory(program.startOf(entry), this.subject.machine));
    return (frame) => this.valueOf(entry, frame);
  }
}

/** Absent if no program has C with debug information. */
export function scopeAt(place: Pick<CallFrame, 'pc' | 'activations'>, subject: Subject): Scope | undefined {
  const program = subject.map.cProgramAt(place.pc);
  return program && new Scope(program, subject, place);
}
