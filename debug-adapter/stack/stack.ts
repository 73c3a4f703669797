import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Flow, Process } from '../../analysis/processes/process';
import { causeName } from '../../base/isa/causes';
import { hexWord } from '../../base/isa/numbers';
import { nestedLocations } from '../../toolchain/project/source-map';
import { compiledFrames } from '../c/stack';
import type { Client } from '../protocol/client';
import type { Debuggee } from '../run/debuggee';
import type { Viewpoint } from '../expressions/names';
import type { Frame } from './frame';

/** A frame's id is its thread's id times this, plus its position. Deeper frames are not shown. */
const MAX_FRAMES = 10_000;

/** A thread that does not exist at this moment stands for the running one. */
export function processOf({ tracker }: Debuggee, threadId: number): Process {
  return tracker.processes.find(({ origin }) => origin.id === threadId) ?? tracker.current;
}

export function threads({ tracker }: Debuggee): DebugProtocol.Thread[] {
  return tracker.processes.map(({ origin: { id, name } }) => ({ id, name }));
}

function framesOfFlow(debuggee: Debuggee, flow: Flow, isHandler: boolean): Frame[] {
  const {
    machine: { hart },
    map,
    tracker,
  } = debuggee;
  const isRunning = flow === tracker.running;
  const { registers, pc } = isRunning ? hart : flow;
  // Where `pc` holds no instruction, the frame shows the instruction that led there.
  let address =
    isRunning && !map.programAt(pc) && debuggee.machine.code.wordAt(pc) === undefined && hart.instructions > 0
      ? hart.previousPc
      : pc;
  let viewpoint: Viewpoint = isRunning ? hart : flow;
  if ((map.programAt(address)?.elf ?? hart.isa.isStandard) && map.cProgramAt(address))
    return compiledFrames(debuggee, flow, isHandler, viewpoint, address, MAX_FRAMES / 20);
  const frames: Frame[] = [];
  for (let depth = flow.calls.depth - 1; depth >= 0; depth--) {
    const call = flow.calls.callAt(depth);
    if (!call || frames.length === MAX_FRAMES / 20) return frames;
    frames.push({ name: map.calleeAt(call.target, call.site) ?? hexWord(call.target), address, viewpoint });
    address = call.site;
    viewpoint = { registers, pc: address };
  }
  const [entry, nearest] = [flow.entry, address].map((place) => map.placeBefore(place)?.name);
  const name = [...new Set([entry, nearest])].filter((label) => label !== undefined).join(' › ') || hexWord(address);
  return [...frames, { name, address, viewpoint }];
}

/** Each macro that the code is in gets a frame, above the one that calls it. */
function withMacros(debuggee: Debuggee, frame: Frame): Frame[] {
  if (frame.location) return [frame];
  const { hart } = debuggee.machine;
  const location = frame.address === undefined ? undefined : debuggee.map.locate(frame.address);
  if (!location) return [frame];
  const nested =
    frame.viewpoint === hart && frame.address === hart.pc ? debuggee.shownLocations : nestedLocations(location);
  return nested
    .map((line) => ({ ...frame, location: line, name: line.expansion ? `${line.expansion.name} (macro)` : frame.name }))
    .reverse();
}

function framesOf(debuggee: Debuggee, { flows }: Process): Frame[] {
  return flows.toReversed().flatMap((flow, index) => {
    const trap = {
      name: `trap: ${causeName(flow.cause)}${flow.call ? ` (${flow.call.name})` : ''} in cycle ${flow.cycle}`,
      viewpoint: flow,
    };
    return [
      ...(index > 0 ? [trap] : []),
      ...framesOfFlow(debuggee, flow, flow !== flows[0]).flatMap((frame) => withMacros(debuggee, frame)),
    ];
  });
}

export function stackFrames(debuggee: Debuggee, threadId: number, client: Client): DebugProtocol.StackFrame[] {
  const process = processOf(debuggee, threadId);
  return framesOf(debuggee, process)
    .slice(0, MAX_FRAMES)
    .map(({ name, address, location }, index) => {
      const id = process.origin.id * MAX_FRAMES + index;
      if (address === undefined) return { id, name, line: 0, column: 0, presentationHint: 'label' };
      return {
        id,
        name,
        instructionPointerReference: hexWord(address),
        ...(location ? client.placeOf(location) : { line: 0, column: 0 }),
      };
    });
}

/** The registers that a frame sees. For a frame that is gone, or none, they are the machine's own. */
export function viewpointOf(debuggee: Debuggee, frameId: number | undefined): Viewpoint {
  const process = debuggee.tracker.processes.find(
    ({ origin }) => origin.id === Math.floor((frameId ?? 0) / MAX_FRAMES),
  );
  return (process && framesOf(debuggee, process).at((frameId ?? 0) % MAX_FRAMES)?.viewpoint) ?? debuggee.machine.hart;
}

/** The process whose registers these are, and its flow if they were left at a trap. */
export function ownerOf({ tracker }: Debuggee, viewpoint: Viewpoint): { owner: Process; flow?: Flow } {
  for (const owner of tracker.processes) {
    const flow = owner.flows.find(({ registers }) => registers === viewpoint.registers);
    if (flow) return { owner, flow };
  }
  return { owner: tracker.current };
}
