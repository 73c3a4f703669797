import { type Block, Loop } from './blocks';

const DONE = 1 << 30;

/**
 * Puts all that the roots lead to in an order in which each jump goes forward, or to the head of a loop around it.
 * This is Bourdoncle's weak topological order: the strongly connected components, and so on within each without its head.
 */
export function inOrder(roots: readonly Block[]): (Block | Loop)[] {
  const stack: Block[] = [];
  let count = 0;
  const successors = ({ taken, next }: Block): Block[] =>
    taken && next ? [taken, next] : taken ? [taken] : next ? [next] : [];

  /** Gives the earliest block on the stack that can be reached from this one. `reversed` gets what is complete. */
  const visit = (block: Block, reversed: (Block | Loop)[]): number => {
    stack.push(block);
    block.mark = ++count;
    let earliest = DONE;
    for (const successor of successors(block))
      earliest = Math.min(earliest, successor.mark || visit(successor, reversed));
    if (earliest < block.mark) return earliest;
    const isHead = earliest === block.mark;
    for (let top = stack.pop(); top && top !== block; top = stack.pop()) top.mark = 0;
    block.mark = DONE;
    reversed.push(isHead ? loopFrom(block) : block);
    return DONE;
  };

  const loopFrom = (head: Block): Loop => {
    const loop = new Loop(head);
    for (const successor of successors(head)) if (successor.mark === 0) visit(successor, loop.parts);
    loop.parts.push(head);
    for (const part of loop.parts.reverse()) part.loop = loop;
    return loop;
  };

  const parts: (Block | Loop)[] = [];
  for (const root of roots) if (root.mark === 0) visit(root, parts);
  return parts.reverse();
}
