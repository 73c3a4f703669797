import { initialOf, isSame, Location, type Unknown, type Unknowns, type Value, ZERO } from './values';

/** Things that a path has done. A state holds every combination that some path to it has. */
export const enum Did {
  WriteMepc = 1,
  PollDevice = 2,
  LookAtDisplay = 4,
  StoreToDisplay = 8,
  /** Put the advanced return address into memory. */
  KeepCaller = 16,
}

/** Where `mepc` points. */
export const enum Destination {
  Trap,
  AfterTrap,
  Elsewhere,
  Count,
}

const COMBINATIONS = 32;
/** Room for many control blocks. Each join may keep a copy of the slots, so they must not grow with the program. */
const MAX_SLOTS = 1024;
const MAX_OPTIONS = 16;

/** What is known before one instruction, over all paths that lead there. */
export class State {
  /** Words whose content is known on every path. Copied only when written. */
  private slots = new Map<number, Value>();
  private ownsSlots = true;
  /** Where each register's initial value was last stored, with the store as its origin. Never changed in place. */
  savedAt: readonly (Value | undefined)[] = [];
  /** These three have a bit per register, set if it is so on some path: its initial value was put somewhere, ... */
  copied = 0;
  /** ... it was overwritten before that, ... */
  lost = 0;
  /** ... it holds something of the handler's own making. */
  dirty = 0;
  /** The call whose return address `ra` still holds on some path. */
  staleCall?: number;
  /** Some path went through code that could not be followed. */
  unsure = false;
  private paths = 1;

  private constructor(readonly values: Value[]) {}

  static initial(unknowns: Unknowns): State {
    return new State(
      Array.from({ length: Location.Count }, (_, location) => (location === 0 ? ZERO : unknowns.initial(location))),
    );
  }

  get storedValues(): Iterable<Value> {
    return this.slots.values();
  }

  /** Paths that will return to different places are kept apart, so that each can be judged by what it has to do. */
  get destination(): Destination {
    const mepc = this.values[Location.Mepc];
    if (initialOf(mepc) !== Location.Mepc) return Destination.Elsewhere;
    return mepc.offset === 0 ? Destination.Trap : Destination.AfterTrap;
  }

  clone(): State {
    const copy = new State(this.values.slice());
    copy.slots = this.slots;
    copy.ownsSlots = this.ownsSlots = false;
    copy.savedAt = this.savedAt;
    copy.copied = this.copied;
    copy.lost = this.lost;
    copy.dirty = this.dirty;
    copy.staleCall = this.staleCall;
    copy.unsure = this.unsure;
    copy.paths = this.paths;
    return copy;
  }

  slot(key: number): Value | undefined {
    return this.slots.get(key);
  }

  setSlot(key: number, value: Value | undefined): void {
    if (isSame(this.slots.get(key), value)) return;
    if (this.slots.size === MAX_SLOTS && !this.slots.has(key)) {
      this.unsure = true;
      return;
    }
    if (!this.ownsSlots) [this.slots, this.ownsSlots] = [new Map(this.slots), true];
    if (value) this.slots.set(key, value);
    else this.slots.delete(key);
  }

  /** Gives whether any slot was forgotten. */
  forgetSlots(test: (value: Value, key: number) => boolean): boolean {
    const { size } = this.slots;
    for (const [key, value] of this.slots) if (test(value, key)) this.setSlot(key, undefined);
    return this.slots.size < size;
  }

  /** Every path now has done `done`, and counts as not having done `undone`. */
  note(done: number, undone = 0): void {
    let paths = 0;
    for (let did = 0; did < COMBINATIONS; did++) if (this.paths & (1 << did)) paths |= 1 << ((did & ~undone) | done);
    this.paths = paths;
  }

  somePath(done: number, notDone = 0): boolean {
    for (let did = 0; did < COMBINATIONS; did++)
      if (this.paths & (1 << did) && (did & done) === done && (did & notDone) === 0) return true;
    return false;
  }

  /** Takes in another path, and gives whether that changed anything. */
  merge(other: State, mergedAt: (location: number) => Unknown): boolean {
    let changed = other.slots !== this.slots && this.forgetSlots((value, key) => !isSame(value, other.slots.get(key)));
    for (let location = 1; location < Location.Count; location++) {
      const value = this.values[location];
      if (isSame(value, other.values[location])) continue;
      const base = mergedAt(location);
      const options = (base.options ??= []);
      for (const option of [value, other.values[location]])
        if (option.base !== base && options.length < MAX_OPTIONS && !options.some((known) => isSame(known, option)))
          options.push(option);
      changed ||= value.base !== base;
      this.values[location] = { base, offset: 0 };
    }
    if (
      this.savedAt !== other.savedAt &&
      this.savedAt.some((slot, register) => slot && !isSame(slot, other.savedAt[register]))
    ) {
      this.savedAt = this.savedAt.map((slot, register) => (isSame(slot, other.savedAt[register]) ? slot : undefined));
      changed = true;
    }
    const gained =
      (other.copied & ~this.copied) |
      (other.lost & ~this.lost) |
      (other.dirty & ~this.dirty) |
      (other.paths & ~this.paths);
    changed ||=
      gained !== 0 || (other.unsure && !this.unsure) || (other.staleCall !== undefined && this.staleCall === undefined);
    this.copied |= other.copied;
    this.lost |= other.lost;
    this.dirty |= other.dirty;
    this.paths |= other.paths;
    this.unsure ||= other.unsure;
    this.staleCall ??= other.staleCall;
    return changed;
  }
}
