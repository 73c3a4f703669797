import { isInRam } from '../../base/board/virt-board';
import { isCompressed } from '../../base/isa/compressed';
import { type Instruction, isDirectJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import type { Isa } from '../../base/isa/isa';
import { CodeMemory, operandOf, operationOf } from './code-memory';
import { type DataMemory, Page } from './data-memory';

/** When they are used up, decoding starts over. The host provides only the part that is touched. */
const MOST_SLOTS = 1 << 20;
const LONGEST_STRETCH = 256;
const MOST_VIEWS = 64;

/** After these, data may follow. */
const ENDS_STRETCH = new Set([Op.Jal, Op.Jalr, Op.Mret, Op.Ecall, Op.Ebreak]);

/** The code as it looks with one set of places that can be executed. */
export interface View {
  /** The slots of each page, by halfword, each one higher so that 0 means none. */
  readonly pages: Map<number, Int32Array>;
  /** By their target, the jumps that lead to code which has no slot yet. */
  readonly waiting: Map<number, number[]>;
}

/**
 * Code that lies in data memory. Each stretch is decoded when it is first reached, and all is forgotten when one of
 * its bytes changes. Only what can be executed gets a slot, so nothing is checked at a fetch.
 */
export class RamCode extends CodeMemory {
  readonly plainOperations = new Int32Array(MOST_SLOTS);
  readonly operations = new Int32Array(MOST_SLOTS);
  readonly watchedOperations = new Int32Array(MOST_SLOTS);
  readonly operands = new Int32Array(MOST_SLOTS);
  readonly addresses = new Int32Array(MOST_SLOTS);
  private readonly views = new Map<string, View>();
  private key = '';
  view = this.viewFor(this.key);
  private mayExecute: (address: number) => boolean = () => true;

  constructor(
    private readonly memory: DataMemory,
    private readonly isa: Isa,
  ) {
    super();
    memory.onCodeChange = (address): void => {
      const slots =
        address === undefined ? this.words.keys() : [-2, 0, 2].flatMap((offset) => this.slotsAt(address + offset));
      for (const slot of slots) if (this.isOutdated(slot)) return this.forget();
    };
  }

  /** `mayExecute` is about a halfword, and says the same whenever `key` is the same. */
  restrictTo(key: string, mayExecute: (address: number) => boolean): void {
    this.mayExecute = mayExecute;
    if (key === this.key) return;
    this.key = key;
    if (!this.views.has(key) && this.views.size === MOST_VIEWS) this.forget();
    this.view = this.viewFor(key);
  }

  knownSlotAt(address: number): number {
    const page = this.view.pages.get(address >> Page.Bits);
    return page ? page[(address & Page.OffsetMask) >> 1] - 1 : -1;
  }

  slotAt(address: number): number {
    if (address & 1) return -1;
    const known = this.knownSlotAt(address);
    return known >= 0 || this.refusedPartOf(address) !== undefined ? known : this.decodeFrom(address | 0);
  }

  /** The address of the half of an instruction that cannot be fetched, if there is one. */
  refusedPartOf(address: number): number | undefined {
    if (!isInRam(address) || !this.mayExecute(address)) return address;
    const isCut = !isInRam(address + 2) || !this.mayExecute(address + 2);
    return isCut && !isCompressed(this.halfAt(address)) ? address + 2 : undefined;
  }

  wordAt(address: number): number | undefined {
    if (address & 1 || !isInRam(address)) return undefined;
    const word = this.memory.readWord(address & ~3) >>> (8 * (address & 2));
    if (!(address & 2) && !isCompressed(word)) return word;
    const low = word & 0xffff;
    return isCompressed(low) ? low : (low | (this.halfAt(address + 2) << 16)) >>> 0;
  }

  instructionAt(address: number): Instruction | undefined {
    const slot = address & 1 ? -1 : this.knownSlotAt(address);
    const word = slot < 0 ? this.wordAt(address) : undefined;
    return word === undefined ? this.instructions[slot] : this.isa.decode(word);
  }

  /** An illegal instruction has a length too. */
  override after(address: number): number {
    return (address + (isCompressed(this.wordAt(address) ?? 3) ? 2 : 4)) | 0;
  }

  protected slotsAt(address: number): number[] {
    return [...this.views.values()]
      .map(({ pages }) => (pages.get(address >> Page.Bits)?.[(address & Page.OffsetMask) >> 1] ?? 0) - 1)
      .filter((slot) => slot >= 0);
  }

  private halfAt(address: number): number {
    return (this.memory.readWord(address & ~3) >>> (8 * (address & 2))) & 0xffff;
  }

  private isOutdated(slot: number): boolean {
    const op: Op = this.plainOperations[slot];
    return op !== Op.Missing && op !== Op.Spin && this.words[slot] !== this.wordAt(this.addresses[slot]);
  }

  private viewFor(key: string): View {
    const view = this.views.get(key) ?? { pages: new Map(), waiting: new Map() };
    this.views.set(key, view);
    return view;
  }

  private forget(): void {
    this.words.length = this.instructions.length = 0;
    this.views.clear();
    this.view = this.viewFor(this.key);
    this.memory.forgetCode();
    this.generation++;
  }

  private addSlot(operation: number, address: number, word = 0, instruction?: Instruction): number {
    const slot = this.words.push(word) - 1;
    this.instructions.push(instruction);
    this.plainOperations[slot] = this.operations[slot] = this.watchedOperations[slot] = operation;
    this.addresses[slot] = address;
    return slot;
  }

  private pageOf(address: number): Int32Array {
    let page = this.view.pages.get(address >> Page.Bits);
    if (!page) this.view.pages.set(address >> Page.Bits, (page = new Int32Array(Page.Size / 2)));
    return page;
  }

  private decodeOne(address: number): Instruction | undefined {
    const word = this.wordAt(address) ?? 0;
    const instruction = this.isa.decode(word);
    const slot = this.addSlot(instruction ? operationOf(instruction) : Op.Illegal, address, word, instruction);
    this.pageOf(address)[(address & Page.OffsetMask) >> 1] = slot + 1;
    this.operands[slot] = instruction ? operandOf(instruction, address) : 0;
    const jumps = this.view.waiting.get(address);
    if (jumps && this.view.waiting.delete(address)) for (const jump of jumps) this.operands[jump] = slot;
    this.watch(slot);
    return instruction;
  }

  private decodeFrom(start: number): number {
    if (this.words.length > MOST_SLOTS - 3 * LONGEST_STRETCH) this.forget();
    const first = this.words.length;
    let address = start;
    for (let goesOn = true; goesOn;) {
      const instruction = this.decodeOne(address);
      address = (address + (isCompressed(this.words[this.words.length - 1]) ? 2 : 4)) | 0;
      goesOn =
        instruction !== undefined &&
        !ENDS_STRETCH.has(instruction.spec.op) &&
        this.words.length - first < LONGEST_STRETCH &&
        this.knownSlotAt(address) < 0 &&
        this.refusedPartOf(address) === undefined;
    }
    // A stretch is shorter than a page.
    const inFirstPage = Math.min((address - start) | 0, Page.Size - (start & Page.OffsetMask));
    this.memory.protectCode(start, inFirstPage);
    if (((start + inFirstPage) | 0) !== address)
      this.memory.protectCode(start + inFirstPage, (address - start - inFirstPage) | 0);
    for (let slot = first, end = this.addSlot(Op.Missing, address); slot < end; slot++) {
      const instruction = this.instructions[slot];
      if (instruction && isDirectJump(instruction)) this.operands[slot] = this.slotForJump(slot, instruction.imm);
    }
    return first;
  }

  private slotForJump(slot: number, distance: number): number {
    const target = (this.addresses[slot] + distance) | 0;
    if (distance === 0) return this.addSlot(Op.Spin, target);
    if (this.knownSlotAt(target) >= 0) return this.knownSlotAt(target);
    const { waiting } = this.view;
    if (!waiting.get(target)?.push(slot)) waiting.set(target, [slot]);
    return this.addSlot(Op.Missing, target);
  }
}
