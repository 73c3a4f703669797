import { Cause, causeName } from '../../base/isa/causes';
import { hex } from '../../base/isa/numbers';
import { Register } from '../../base/isa/registers';
import { outcomeOf, type Run } from '../flow/explore';
import { leadingTo, type Node } from '../flow/graph';
import type { Lint } from './lint';

interface Route {
  readonly visited: Node[];
  /** The tests of `mcause`, each with the way that this trap does not go. */
  readonly turns: Map<Node, Node | undefined>;
}

const SERVICES = new Map([
  [Cause.UserEcall, { port: undefined, what: 'looks at a7' }],
  [Cause.Timer, { port: 'mtimecmp', what: 'sets the timer' }],
  [Cause.External, { port: 'keyboard_', what: 'serves the keyboard' }],
]);

/** The tests of `mcause` have to lead each trap to the code that is meant for it. */
export const dispatch: Lint = (context) => {
  const { graph, flow, program } = context;
  const routes = new Map<Run, Route>();

  const serves = ({ instruction, statement }: Node, port: string | undefined): boolean =>
    port === undefined
      ? instruction?.spec.format === 'branch' && [instruction.rs1, instruction.rs2].includes(Register.A7)
      : statement.syntax.rest.some(({ text }) => text.toLowerCase().startsWith(port));

  const judge = (cause: Cause, { visited, turns }: Route): void => {
    const service = SERVICES.get(cause);
    if (!service || turns.size === 0 || visited.some((node) => serves(node, service.port))) return;
    // An interrupt that gets some other service is not simply sent the wrong way.
    if (
      cause !== Cause.UserEcall &&
      (cause === Cause.Timer ? ['mtime'] : ['keyboard', 'display']).some((port) => flow.uses(port, cause))
    )
      return;
    const serving = graph.nodes.filter((node) => serves(node, service.port));
    const toService = leadingTo(serving, graph);
    const missed = [...turns].filter(([, other]) => other && toService.has(other));
    const marked = new Set(context.marks.map(({ address }) => address));
    const isMarked = ({ statement }: Node): boolean => marked.has(statement.address | 0);
    const turn = missed.at(-1)?.[0];
    if (!turn || missed.some(([node]) => isMarked(node))) return;
    context.misrouted.add(cause);
    context.report(
      'inverted-mcause',
      turn,
      `For the ${causeName(cause)}, mcause is ${cause > 0 ? cause : hex(cause)}, and this test then leads away from the code that ${service.what}. Check its number and its condition.`,
    );
  };

  return {
    instruction(node, instruction, state, run) {
      if (!program.isOs || !run.isComplete || !context.isLiveTrap(run)) return;
      const route: Route = routes.get(run) ?? { visited: [], turns: new Map() };
      routes.set(run, route);
      route.visited.push(node);
      const { spec, rs1, rs2 } = instruction;
      if (spec.format !== 'branch' || !(state.values[rs1].cause ?? state.values[rs2].cause)) return;
      const taken = outcomeOf(instruction, state);
      if (taken !== undefined) route.turns.set(node, taken ? graph.after(node) : graph.targetOf(node));
    },
    finish() {
      for (const [{ options }, route] of routes) if (options.cause !== undefined) judge(options.cause, route);
    },
  };
};
