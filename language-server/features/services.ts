import { type CompletionItem, CompletionItemKind } from 'vscode-languageserver';
import { serviceNumberIn } from '../../analysis/flow/explore';
import { mayContinue } from '../../analysis/flow/graph';
import { flowOf } from '../../analysis/flow/program-flow';
import type { FileUse } from '../../analysis/lints/file-analysis';
import { factsOf } from '../../base/board/boards';
import type { ServiceConvention } from '../../base/board/plain-board';
import {
  firstArgument,
  numberRegister,
  type Service,
  serviceNumbered,
  SERVICES,
  whyNoService,
} from '../../base/board/services';
import { Op } from '../../base/isa/instructions';
import { Register, registerName } from '../../base/isa/registers';
import { registerOf } from '../../toolchain/assembler/instructions/match-form';
import type { CodeStatement } from '../../toolchain/assembler/program';
import { conventionOf } from '../../toolchain/project/boards/plain';
import { loadsNumber } from './cursor';

// The services of the plain board, in hovers and completions.

const LOOK_AROUND = 12;

function operandsOf({ takes, gives }: Service, convention: ServiceConvention): string[] {
  return [
    ...takes.map((what, index) => `${registerName(firstArgument(convention) + index)} is ${what}.`),
    ...gives.map((what, index) => `${registerName(Register.A0 + index)} becomes ${what}.`),
  ];
}

function describeNumber(number: number, convention: ServiceConvention): string {
  const service = serviceNumbered(number, convention);
  return service
    ? [`Service ${number}: **${service.name}**.`, ...operandsOf(service, convention)].join(' ')
    : whyNoService(number, convention);
}

/** For an `ecall`: the services that it is known to ask for, or else all. */
export function describeEcall({ project, program }: FileUse, { address }: CodeStatement): string[] {
  const convention = conventionOf(program);
  const flow = flowOf(program, project.config);
  const numbers = new Set<number | undefined>();
  flow.visit([
    {
      instruction: (node, _, state) =>
        void (node.address === (address | 0) && numbers.add(serviceNumberIn(state, convention))),
    },
  ]);
  // Code that no run reaches yet.
  const before = flow.graph.instructionAt(address - 4);
  if (numbers.size === 0 && before?.spec.op === Op.Addi && before.rs1 === 0 && before.rd === numberRegister(convention))
    numbers.add(before.imm);
  const known = [...numbers].filter((number) => number !== undefined);
  if (known.length > 0 && !numbers.has(undefined)) return known.map((number) => describeNumber(number, convention));
  return [
    `Asks for the service whose number is in ${convention}: ${SERVICES[convention].map(({ number, name }) => `${number} ${name}`).join(', ')}.`,
  ];
}

/** For the number in `li a7, 4`. */
export function describeServiceNumber(
  { project, program }: FileUse,
  statement: CodeStatement,
  index: number,
): string | undefined {
  const { head, syntax, values, address } = statement;
  const convention = conventionOf(program);
  const register = numberRegister(convention);
  if (
    factsOf(project.config).hasKernel ||
    !values ||
    !loadsNumber(head.text, syntax.operands.slice(0, index)) ||
    registerOf(syntax.operands[0]) !== register
  )
    return undefined;
  const { graph } = flowOf(program, project.config);
  const first = (graph.at(address)?.index ?? 0) + statement.words.length;
  const next = graph.nodes
    .slice(first, first + LOOK_AROUND)
    .find((node) => node.instruction?.spec.op === Op.Ecall || node.instruction?.rd === register || !mayContinue(node));
  return next?.instruction?.spec.op === Op.Ecall ? describeNumber(values[index], convention) : undefined;
}

/** A file whose first `ecall` is yet to be written may be for this board too. */
export function serviceItems({ project, program }: FileUse, destination: number | undefined): CompletionItem[] {
  const { hasKernel } = factsOf(project.config);
  const isVenus = !hasKernel && destination === Register.A0 && conventionOf(program) === 'a0';
  const mayBePlain = !hasKernel || (project.config.dialect.isOpen && !/\b(mret|mtvec)\b/i.test(program.source.text));
  if (!isVenus && !(mayBePlain && destination === Register.A7)) return [];
  const convention = isVenus ? 'a0' : 'a7';
  return SERVICES[convention].map((service) => ({
    label: `${service.number} ${service.name}`,
    insertText: String(service.number),
    kind: CompletionItemKind.Value,
    documentation: operandsOf(service, convention).join(' '),
  }));
}
