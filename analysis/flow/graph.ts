import { decode, type Instruction, isCall, isDirectJump, isJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import type { CodeStatement, Program } from '../../toolchain/assembler/program';

export interface Node {
  readonly index: number;
  readonly address: number;
  readonly statement: CodeStatement;
  /** Absent where the statement has an error. */
  readonly instruction?: Instruction;
  /** Whether more than one edge can lead here. */
  isJoin: boolean;
}

/** Mnemonics that do not go on to the next line, for statements whose operands could not be read. */
const NEVER_CONTINUES = /^(j|jr|b|tail|ret|mret)$/i;

/** One program's instructions, with the edges that can be read off them. */
export class Graph {
  readonly nodes: Node[] = [];

  constructor(readonly program: Program) {
    for (const statement of program.code) {
      statement.words.forEach((word, part) => {
        const instruction = statement.values && (statement.form || word === 0x13) ? decode(word) : undefined;
        this.nodes.push({
          index: this.nodes.length,
          address: (statement.address + 4 * part) | 0,
          statement,
          instruction,
          isJoin: false,
        });
      });
    }
    for (const node of this.nodes) {
      const target = this.targetOf(node);
      if (target) target.isJoin = true;
      if (isCall(node.instruction) && this.after(node)) this.nodes[node.index + 1].isJoin = true;
    }
    for (const { address } of program.symbols.labels) {
      const node = this.at(address);
      if (node) node.isJoin = true;
    }
  }

  at(address: number | undefined): Node | undefined {
    if (address === undefined) return undefined;
    const offset = (address - this.program.address) >>> 0;
    return offset & 3 ? undefined : this.nodes[offset / 4];
  }

  instructionAt(address: number): Instruction | undefined {
    return this.at(address)?.instruction;
  }

  after({ index }: Node): Node | undefined {
    return this.nodes[index + 1];
  }

  /** Where a branch, `jal`, `call` or `tail` leads. */
  targetOf({ instruction, address, statement: { form, values } }: Node): Node | undefined {
    const format = instruction?.spec.format;
    if (instruction && isDirectJump(instruction)) return this.at(address + instruction.imm);
    return format === 'jalr' && values && form?.roles[0] === 'target' ? this.at(values[0]) : undefined;
  }
}

function forEachSuccessor(node: Node, graph: Graph, entersCalls: boolean, take: (next: Node) => void): void {
  const [target, next] = [graph.targetOf(node), graph.after(node)];
  if (target && (entersCalls || !isCall(node.instruction))) take(target);
  if (next && mayContinue(node)) take(next);
}

/** What can run from some nodes on. It goes into calls only if `entersCalls`. */
export function reachableFrom(starts: Iterable<Node | undefined>, graph: Graph, entersCalls = true): Set<Node> {
  const reached = new Set([...starts].filter((node) => node !== undefined));
  for (const node of reached) forEachSuccessor(node, graph, entersCalls, (next) => reached.add(next));
  return reached;
}

/** The same backwards: each node from which one of `ends` can be reached, with the first such end. */
export function leadingTo(ends: Iterable<Node>, graph: Graph, entersCalls = true): Map<Node, Node> {
  const predecessors = graph.nodes.map((): Node[] => []);
  for (const node of graph.nodes)
    forEachSuccessor(node, graph, entersCalls, (next) => predecessors[next.index].push(node));
  const endOf = new Map<Node, Node>();
  for (const end of ends) {
    const open = [end];
    for (const node of open) {
      if (endOf.has(node)) continue;
      endOf.set(node, end);
      for (const earlier of predecessors[node.index]) open.push(earlier);
    }
  }
  return endOf;
}

/** Whether the next instruction can run after this one, at once or on return. */
export function mayContinue({ instruction, statement }: Node): boolean {
  if (!instruction) return !NEVER_CONTINUES.test(statement.head.text);
  const { spec, rs1, rs2 } = instruction;
  const isAlwaysTaken = rs1 === rs2 && (spec.op === Op.Beq || spec.op === Op.Bge || spec.op === Op.Bgeu);
  return spec.op !== Op.Mret && !isAlwaysTaken && (!isJump(instruction) || isCall(instruction));
}
