import { mayContinue } from '../../analysis/flow/graph';
import { type CsrConstant, flowOf, type ProgramFlow } from '../../analysis/flow/program-flow';
import type { FileUse } from '../../analysis/lints/file-analysis';
import { factsOf } from '../../base/board/boards';
import { causeName } from '../../base/isa/causes';
import { Csr, csrNumbered, type CsrSpec, readField } from '../../base/isa/csrs';
import { writesCsr } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { hex } from '../../base/isa/numbers';
import type { CodeStatement } from '../../toolchain/assembler/program';

const LOOK_AHEAD = 20;

/** For code that no run reaches yet, or a mask that is combined with a CSR's old value: the next use in a straight line. */
function nextCsrWrite(
  { graph }: ProgramFlow,
  { address, words, form, values }: CodeStatement,
): CsrConstant | undefined {
  const own = graph.at(address + 4 * (words.length - 1));
  const value = values?.at(-1);
  if (!own?.instruction || value === undefined) return undefined;
  const { instruction } = own;
  if (writesCsr(instruction)) return { csr: instruction.csr, op: instruction.spec.op, value, node: own };
  const isConstant = form?.mnemonic === 'li' || (form?.mnemonic === 'addi' && instruction.rs1 === 0);
  if (!isConstant && form?.mnemonic !== 'ori') return undefined;
  for (
    let node = graph.after(own);
    node?.instruction && node.index - own.index < LOOK_AHEAD;
    node = graph.after(node)
  ) {
    const { spec, rd, rs1, csr } = node.instruction;
    if (writesCsr(node.instruction) && rs1 === instruction.rd)
      return { csr, op: isConstant ? spec.op : Op.Csrrs, value, node };
    if (rd === instruction.rd || !mayContinue(node)) break;
  }
  return undefined;
}

function fieldsOf(csr: CsrSpec, value: number): string {
  const names = csr.fields.flatMap((field) => {
    const content = readField(field, value);
    if (content === 0) return [];
    return (field.mask & (field.mask - 1)) === 0
      ? field.name
      : `${field.name}=${field.values?.[content] ?? hex(content)}`;
  });
  const stray = csr.fields.reduce((rest, { mask }) => rest & ~mask, value);
  return [...names, ...(stray === 0 ? [] : [`${hex(stray)} (no field of ${csr.name})`])].join(' | ') || 'no bits';
}

/** What a constant means to the CSR that it flows into: "`0x880` = MTIE | MEIE". */
export function describeCsrConstant({ project, program }: FileUse, statement: CodeStatement): string | undefined {
  const flow = flowOf(program, project.config);
  const found = flow.csrConstants.get(statement) ?? nextCsrWrite(flow, statement);
  const csr = found && csrNumbered(found.csr);
  if (!found || !csr || csr.fields.length === 0) return undefined;
  const action =
    { [Op.Csrrw]: 'written to', [Op.Csrrs]: 'set in', [Op.Csrrc]: 'cleared in' }[found.op as number] ?? 'compared with';
  const meaning =
    csr.number === Csr.Mcause
      ? causeName(found.value, !factsOf(project.config).isa().isStandard)
      : fieldsOf(csr, found.value);
  return `\`${hex(found.value)}\` = ${meaning}, ${action} ${csr.name} on line ${found.node.statement.line + 1}`;
}
