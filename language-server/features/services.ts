import { type CompletionItem, CompletionItemKind } from 'vscode-languageserver';
import { serviceNumberIn } from '../../analysis/flow/explore';
import { mayContinue } from '../../analysis/flow/graph';
import { flowOf } from '../../analysis/flow/program-flow';
import type { FileUse } from '../../analysis/lints/file-analysis';
import { factsOf } from '../../base/board/boards';
import { RARS } from '../../base/board/plain/dialects';
import { type Service, serviceNumbered, type ServiceTable, whyNoService } from '../../base/board/plain/services';
import { Op } from '../../base/isa/instructions';
import { Register, registerName } from '../../base/isa/registers';
import { registerOf } from '../../toolchain/assembler/instructions/match-form';
import type { CodeStatement } from '../../toolchain/assembler/program';
import { loadsNumber } from './cursor';

// The services of the plain board, in hovers and completions.

const LOOK_AROUND = 12;

function operandsOf({ takes, gives }: Service, dialect: ServiceTable): string[] {
  return [
    ...takes.map((what, index) => `${registerName(dialect.firstArgument + index)} is ${what}.`),
    ...gives.map((what, index) => `${registerName(Register.A0 + index)} becomes ${what}.`),
  ];
}

function describeNumber(number: number, dialect: ServiceTable): string {
  const service = serviceNumbered(number, dialect);
  return service
    ? [`Service ${number}: **${service.name}**.`, ...operandsOf(service, dialect)].join(' ')
    : whyNoService(number, dialect);
}

/** For an `ecall`: the services that it is known to ask for, or else all. */
export function describeEcall({ project, program }: FileUse, { address }: CodeStatement): string[] {
  const dialect = project.config.plain.dialect;
  const flow = flowOf(program, project.config);
  const numbers = new Set<number | undefined>();
  flow.visit([
    {
      instruction: (node, _, state) =>
        void (node.address === (address | 0) && numbers.add(serviceNumberIn(state, dialect))),
    },
  ]);
  // Code that no run reaches yet.
  const before = flow.graph.instructionAt(address - 4);
  if (numbers.size === 0 && before?.spec.op === Op.Addi && before.rs1 === 0 && before.rd === dialect.numberRegister)
    numbers.add(before.imm);
  const known = [...numbers].filter((number) => number !== undefined);
  if (known.length > 0 && !numbers.has(undefined)) return known.map((number) => describeNumber(number, dialect));
  return [
    `Asks for the service whose number is in ${registerName(dialect.numberRegister)}: ${dialect.services.map(({ number, name }) => `${number} ${name}`).join(', ')}.`,
  ];
}

/** For the number in `li a7, 4`. */
export function describeServiceNumber(
  { project, program }: FileUse,
  statement: CodeStatement,
  index: number,
): string | undefined {
  const { head, syntax, values, address } = statement;
  const dialect = project.config.plain.dialect;
  const register = dialect.numberRegister;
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
  return next?.instruction?.spec.op === Op.Ecall ? describeNumber(values[index], dialect) : undefined;
}

/** A file whose first `ecall` is yet to be written may be for this board too. */
export function serviceItems({ project, program }: FileUse, destination: number | undefined): CompletionItem[] {
  const { hasKernel } = factsOf(project.config);
  const { dialect: own } = project.config.plain;
  // Setting a7 is what would make it a program for RARS.
  const dialect = destination === own.numberRegister ? own : RARS;
  const mayBePlain = !hasKernel || (project.config.dialect.isOpen && !/\b(mret|mtvec)\b/i.test(program.source.text));
  if (!mayBePlain || destination !== dialect.numberRegister) return [];
  return dialect.services.map((service) => ({
    label: `${service.number} ${service.name}`,
    insertText: String(service.number),
    kind: CompletionItemKind.Value,
    documentation: operandsOf(service, dialect).join(' '),
  }));
}
