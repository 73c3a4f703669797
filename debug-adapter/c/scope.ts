import type { Activation, CProgram } from '../../toolchain/c/c-program';
import { fixedLengthOf } from '../../toolchain/c/read-types';
import { arrayOf, type CType } from '../../toolchain/c/types';
import { Attribute, type Entry, Tag } from '../../toolchain/elf/dwarf-entries';
import type { CallFrame, Subject } from '../expressions/names';
import { lengthAtRunTime, storageOf, storageOfStatic } from './location';
import { LookUp, type Meaning } from './look-up';
import { memberOf } from './members';
import { constant, inMemory, nowhere } from './storage';
import { behind, referent, type Value, valueIn } from './value';

/** The code of a location that counts from the frame. */
const IN_FRAME = 0x91;

/** The names of C that can be seen from one place in the code. */
export class Scope {
  private readonly activations: readonly Activation[];
  private readonly found = new Map<string, Meaning | undefined>();
  private readonly names: LookUp;

  constructor(
    readonly program: CProgram,
    private readonly subject: Subject,
    place: Pick<CallFrame, 'pc' | 'activations'>,
  ) {
    this.activations = program.activationsAt(place.pc).slice(0, place.activations);
    this.names = new LookUp(
      program,
      subject,
      this.activations.at(-1)?.scopes ?? [],
      this.activations.at(0)?.entry.unit,
    );
  }

  get isInFunction(): boolean {
    return this.activations.length > 0;
  }

  /** The parameters, and then the variables from the outermost block inwards. One hides an earlier one of its name. */
  get locals(): Entry[] {
    const all = this.variablesIn(this.activations.at(-1)).reverse();
    // The parameters of a pack share its name.
    return all.filter((entry) => {
      const last = all.findLast(({ name }) => name === entry.name);
      return last === entry || last?.tag === Tag.Parameter;
    });
  }

  /** Those of the place's own file first. */
  get globals(): Entry[] {
    const isOwn = ({ unit }: Entry): number => Number(unit === this.activations.at(0)?.entry.unit);
    return this.program.variables.toSorted((a, b) => isOwn(b) - isOwn(a));
  }

  /** How to get the value of a name in a frame that stands at this place. */
  lookUp(name: string): ((frame: CallFrame) => Value) | undefined {
    const meaning = this.meaningOf(name);
    return meaning && ((frame): Value => this.valueFor(meaning, frame));
  }

  /** Whether a name stands for this variable here, and not for one that hides it. */
  isNameOf(name: string, variable: Entry): boolean {
    const meaning = this.meaningOf(name);
    return meaning?.kind === 'entry' && meaning.entry === variable;
  }

  /** A variable hides a type of its name, but a constructor does not. */
  isType(name: string): boolean {
    const meaning = this.meaningOf(name);
    const isHidden = meaning?.kind === 'member' || (meaning?.kind === 'entry' && meaning.entry.tag !== Tag.Function);
    return !isHidden && this.typeNamed(name) !== undefined;
  }

  typeNamed(spelling: string): CType | undefined {
    return this.names.type(spelling);
  }

  valueOf(variable: Entry, frame: CallFrame): Value {
    const location = variable.value(Attribute.Location);
    const isInFrame = location instanceof Uint8Array && location[0] === IN_FRAME;
    const isEarly =
      isInFrame && frame.pc < (this.program.bodyOf(frame.pc) ?? 0) && !this.isPassedOnStack(variable, location);
    const storage = isEarly ? nowhere('not stored yet') : storageOf(variable, frame, this.subject);
    return referent(valueIn(this.typeOf(variable, frame), storage), this.subject.machine);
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

  private meaningOf(name: string): Meaning | undefined {
    if (!this.found.has(name)) this.found.set(name, this.search(name));
    return this.found.get(name);
  }

  private search(given: string): Meaning | undefined {
    const name = given.replace(/^::/, '');
    // On the course board, `::` only says that the name is one of C.
    if (name !== given && this.subject.machine.hart.isa.isStandard) return this.names.global(name);
    const found = this.names.value(name);
    if (found) return found;
    // A line that calls an inlined function may begin at the same instruction as that.
    const entry = this.activations
      .map((one) => this.variablesIn(one).find((entry) => entry.name === name))
      .findLast(Boolean);
    return entry && { kind: 'entry', entry };
  }

  private valueFor(meaning: Meaning, frame: CallFrame): Value {
    const { subject, program } = this;
    const { machine } = subject;
    if (meaning.kind === 'unclear') throw meaning.error;
    if (meaning.kind === 'member') {
      const { name, type, self, through } = meaning;
      const object = self ? behind(this.valueOf(self, frame), machine) : valueIn(type, nowhere('needs an object'));
      return memberOf(through ? behind(memberOf(object, through, subject), machine) : object, name, subject);
    }
    const { entry, enumeration, isMissing, isOfOtherFrame } = meaning;
    if (enumeration)
      return valueIn(program.types.read(enumeration), constant(entry.exact(Attribute.ConstantValue) ?? 0n));
    if (entry.tag === Tag.Function)
      return valueIn(program.types.read(entry), isMissing ? nowhere() : inMemory(program.startOf(entry), machine));
    if (!isMissing && !isOfOtherFrame) return this.valueOf(entry, frame);
    return referent(valueIn(program.types.of(entry), isMissing ? nowhere() : storageOfStatic(entry, subject)), machine);
  }
}

/** Absent if no program has C with debug information. */
export function scopeAt(place: Pick<CallFrame, 'pc' | 'activations'>, subject: Subject): Scope | undefined {
  const program = subject.map.cProgramAt(place.pc);
  return program && new Scope(program, subject, place);
}
