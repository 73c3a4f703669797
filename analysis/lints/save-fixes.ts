import { Csr } from '../../base/isa/csrs';
import { type Instruction, isJump } from '../../base/isa/encoding';
import { accessesMemory, Op } from '../../base/isa/instructions';
import { registerName } from '../../base/isa/registers';
import type { Fix } from '../../base/text/problems';
import type { TextEdit } from '../../base/text/source-text';
import { lineBreakAt } from '../../toolchain/assembler/instructions/rewrite';
import { writtenItem } from '../../toolchain/assembler/unit';
import { addressOf } from '../flow/effects';
import type { Run } from '../flow/explore';
import type { Graph, Node } from '../flow/graph';
import { Destination, type State } from '../flow/state';
import { alternativesOf, constantOf } from '../flow/values';
import type { LintContext } from './lint';

/** The kernel's share of data memory in the first task. */
const LAST_SLOT = 0xfc;

/** A store of the register's value that comes too late, further down the same stretch of code. */
export function lateSaveOf(register: number, overwrite: Node, graph: Graph): Node | undefined {
  for (let node = graph.after(overwrite); node?.instruction && !node.isJoin; node = graph.after(node)) {
    const { spec, rs2 } = node.instruction;
    const neighbours = [graph.nodes[node.index - 1], graph.after(node)];
    const isInRow = neighbours.some(
      (other) => other?.instruction?.spec.op === Op.Sw && other.instruction.rs1 === node?.instruction?.rs1,
    );
    if (spec.op === Op.Sw && rs2 === register && isInRow) return node;
    if (isJump(node.instruction) || spec.op === Op.Mret) break;
  }
  return undefined;
}

/** Works out how to save and restore one more register, in a place that the kernel does not use yet. */
export class SaveFixes {
  private readonly usedWords = new Set<number>();
  /** Tables and buffers, whose ends are not known, begin here at the lowest. */
  private tablesFrom = Infinity;
  /** By the handler's first instruction. */
  private readonly exits = new Map<Node, { mret: Node; isSwitch: boolean; loadedFrom: (number | undefined)[] }[]>();
  private readonly slots = new Map<number, number | undefined>();
  /** By register and handler. Each takes a look at the whole program. */
  private readonly newSaves = new Map<string, Fix | undefined>();

  constructor(private readonly context: LintContext) {}

  note(node: Node, instruction: Instruction, state: State, { options }: Run): void {
    if (accessesMemory(instruction.spec)) {
      const address = addressOf(instruction, state);
      if (!address.base) this.usedWords.add(address.offset & ~3);
      else
        for (const { base, offset } of alternativesOf(address))
          if (base?.kind !== 'initial' && offset > 0) this.tablesFrom = Math.min(this.tablesFrom, offset);
    } else if (instruction.spec.op === Op.Mret && options.cause !== undefined) {
      const loadedFrom = state.values.map(({ base, offset }) =>
        base?.kind === 'loaded' && base.from && offset === 0 ? constantOf(base.from) : undefined,
      );
      const exits = this.exits.get(options.entry) ?? [];
      exits.push({ mret: node, isSwitch: state.destination === Destination.Elsewhere, loadedFrom });
      this.exits.set(options.entry, exits);
    }
  }

  fixFor(register: number, overwrite: Node, entry: Node): Fix | undefined {
    const late = lateSaveOf(register, overwrite, this.context.graph);
    if (late) return this.moveUp(late, overwrite, registerName(register));
    const key = `${register} ${entry.index}`;
    if (!this.newSaves.has(key)) this.newSaves.set(key, this.newSave(register, entry));
    return this.newSaves.get(key);
  }

  private newSave(register: number, entry: Node): Fix | undefined {
    const { graph, program, flow } = this.context;
    const exits = this.exits.get(entry) ?? [];
    const name = registerName(register);
    const isPlain = [entry, ...exits.map(({ mret }) => mret)].every(
      ({ statement }) => statement.unit === program.files[0] && writtenItem(statement).syntax === statement.syntax,
    );
    const isEnteredOnce = flow.handlers.size === 1 && !graph.nodes.some((node) => graph.targetOf(node) === entry);
    if (!isPlain || !isEnteredOnce || exits.some(({ isSwitch }) => isSwitch)) return undefined;

    const sources = new Set(exits.map(({ loadedFrom }) => loadedFrom[register]));
    const restoredFrom = sources.size === 1 ? [...sources][0] : undefined;
    const isStoredTo = graph.nodes.some(
      ({ instruction }) =>
        instruction?.spec.format === 'store' && instruction.rs1 === 0 && instruction.imm === restoredFrom,
    );
    if (restoredFrom !== undefined && restoredFrom >>> 0 < 2048 && !isStoredTo)
      return {
        title: `Save ${name} where it is restored from`,
        edits: [this.before(entry, `sw ${name}, ${restoredFrom}(zero)`)],
      };

    const slot = this.slotFor(register);
    const isScratchFree =
      !graph.nodes.some(({ instruction }) => instruction?.csr === Csr.Mscratch) &&
      [...this.slots].find(([, own]) => own === undefined)?.[0] === register;
    if (slot === undefined && !isScratchFree) return undefined;
    const [save, restore] =
      slot === undefined
        ? [`csrw mscratch, ${name}`, `csrr ${name}, mscratch`]
        : [`sw ${name}, ${slot}(zero)`, `lw ${name}, ${slot}(zero)`];
    return {
      title: `Save ${name} ${slot === undefined ? 'in mscratch' : `at address ${slot}`}, and restore it before mret`,
      edits: [
        this.before(entry, save),
        ...[...new Set(exits.map(({ mret }) => mret))].map((mret) => this.before(mret, restore)),
      ],
    };
  }

  /** Each register gets a word of its own, so that the fixes can be taken in any order. */
  private slotFor(register: number): number | undefined {
    if (!this.slots.has(register)) {
      let slot = 0;
      while (this.usedWords.has(slot)) slot += 4;
      const isFree =
        slot <= LAST_SLOT &&
        slot + 4 <= this.tablesFrom &&
        this.context.flow.runs.every(({ isComplete }) => isComplete);
      this.slots.set(register, isFree ? slot : undefined);
      this.usedWords.add(slot);
    }
    return this.slots.get(register);
  }

  private moveUp(save: Node, overwrite: Node, name: string): Fix | undefined {
    const {
      graph,
      program: { source, files },
    } = this.context;
    const { head, syntax, unit, line } = save.statement;
    const between = graph.nodes.slice(overwrite.index, save.index);
    const isAlone =
      source.text.slice(source.lineSpan(line).start, head.start).trim() === '' &&
      source.text.slice(syntax.end, source.lineSpan(line).end).trim() === '';
    if (
      unit !== files[0] ||
      between.some(({ instruction }) => instruction?.rd === save.instruction?.rs1 && instruction?.rd !== 0)
    )
      return undefined;
    const span = isAlone
      ? { start: source.lineSpan(line - 1).end, end: source.lineSpan(line).end }
      : { start: head.start, end: syntax.end };
    return {
      title: `Save ${name} before this line`,
      edits: [this.before(overwrite, source.text.slice(head.start, syntax.end)), { span, text: '' }],
    };
  }

  private before({ statement: { head } }: Node, line: string): TextEdit {
    return {
      span: { start: head.start, end: head.start },
      text: `${line}${lineBreakAt(this.context.program.source, head.start)}`,
    };
  }
}
