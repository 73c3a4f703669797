import { basename } from '#host/paths';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { hexWord } from '../../base/isa/numbers';
import { UserError } from '../../base/support/user-error';
import { quoted } from '../../base/support/wording';
import { pathKey } from '../../host/disk';
import { addressesOf } from '../../toolchain/assembler/program';
import type { CodeLocation } from '../../toolchain/project/source-map';
import { pastPrologue } from '../c/frame';
import type { Debuggee } from '../run/debuggee';
import { compileExpression } from '../expressions/compile';
import { parseAddress } from '../variables/raw-memory';
import type { ExceptionFilter, Site } from './breakpoint';
import { parseDataId } from './data-target';

// Each of these finds what a request means in one run, or throws a `UserError` that says why it means nothing.

const EXCEPTIONS: Record<ExceptionFilter, readonly [label: string, description: string, isDefault: boolean]> = {
  ecall: ['System calls', 'Stop in the handler after an ecall', false],
  timer: ['Timer interrupts', 'Stop in the handler after a timer interrupt', false],
  external: ['External interrupts', 'Stop in the handler after an interrupt from the keyboard or display', false],
  fault: ['Faults', 'Stop in the handler after an illegal instruction, ebreak or an access fault', true],
  clobber: [
    'Clobbered registers',
    'Stop when a process resumes with a changed register, or at the wrong address. On the plain board, note each breach of the calling convention',
    true,
  ],
};

export const EXCEPTION_FILTERS: DebugProtocol.ExceptionBreakpointsFilter[] = Object.entries(EXCEPTIONS).map(
  ([filter, [label, description, isDefault]]) => ({
    filter,
    label,
    description,
    default: isDefault,
    supportsCondition: true,
    conditionDescription: 'a7 == 220',
  }),
);

/** The first code from a line on. It is in several places if the line is repeated, in a macro, or loaded twice. */
export function locationsFromLine({ project, map }: Debuggee, path: string, line: number): CodeLocation[] {
  const starts = map.lineStarts();
  const loaded = [
    ...project.programs.flatMap(({ files }) => files.map(({ file }) => file.path)),
    ...starts.map((start) => start.path),
  ];
  const key = pathKey(path);
  const spellings = new Set([...new Set(loaded)].filter((candidate) => pathKey(candidate) === key));
  if (spellings.size === 0) {
    const isElf = project.programs.some(({ source }) => source.bytes);
    const reason = isElf
      ? 'has no debug information about it; compile with -g'
      : project.standalone
        ? 'runs alone'
        : 'does not list it';
    throw new UserError(`${basename(path)} is not loaded: ${basename(project.source.path)} ${reason}.`);
  }
  const below = starts.filter((start) => spellings.has(start.path) && start.line >= line);
  const nearest = below.reduce((least, start) => Math.min(least, start.line), Infinity);
  if (below.length === 0) throw new UserError('There is no instruction on this line or below it.');
  return below.filter((start) => start.line === nearest);
}

function holdingCode(addresses: readonly number[], { machine }: Debuggee): number[] {
  const valid = addresses.filter((address) => machine.code.wordAt(address) !== undefined);
  if (valid.length === 0) throw new UserError(`There is no instruction at ${hexWord(addresses[0])}.`);
  return [...new Set(valid)];
}

export function lineSite(debuggee: Debuggee, path: string, line: number): Site {
  const locations = locationsFromLine(debuggee, path, line).map((location) => {
    const body = pastPrologue(location.address, debuggee);
    return (body === location.address ? undefined : debuggee.map.locate(body)) ?? location;
  });
  return { reason: 'breakpoint', addresses: [...new Set(locations.map(({ address }) => address))], locations };
}

/** A label of any file, or else an expression such as `handler+8`. */
export function labelSite(debuggee: Debuggee, name: string): Site {
  const { hart } = debuggee.machine;
  const labels = addressesOf(name.trim(), debuggee.project.programs);
  const addresses =
    labels.length > 0
      ? labels.map((label) => pastPrologue(label, debuggee))
      : [compileExpression(name, debuggee, hart.pc).evaluate(hart)];
  return { reason: 'function breakpoint', addresses: holdingCode(addresses, debuggee) };
}

export function instructionSite(
  debuggee: Debuggee,
  { instructionReference, offset = 0 }: DebugProtocol.InstructionBreakpoint,
): Site {
  return {
    reason: 'instruction breakpoint',
    addresses: holdingCode([parseAddress(instructionReference) + offset], debuggee),
  };
}

export function dataSite({ machine }: Debuggee, { dataId, accessType = 'write' }: DebugProtocol.DataBreakpoint): Site {
  const [id, label] = dataId.split(/ (.*)/s) as [string, string?];
  return { reason: 'data breakpoint', target: parseDataId(id, machine.hart.isa), label, access: accessType };
}

export function exceptionSite(filter: string): Site {
  if (!Object.hasOwn(EXCEPTIONS, filter)) throw new UserError(`There is no exception filter ${quoted(filter)}.`);
  return { reason: 'exception', filter: filter as ExceptionFilter };
}
