import type { Flow } from '../../analysis/processes/process';
import { hexWord } from '../../base/isa/numbers';
import type { Activation, CProgram, SourceLine } from '../../toolchain/c/c-program';
import { qualifiedName } from '../../toolchain/c/qualified-names';
import type { CodeLocation } from '../../toolchain/project/source-map';
import type { Debuggee } from '../run/debuggee';
import type { CallFrame, Viewpoint } from '../expressions/names';
import type { Frame } from '../stack/frame';
import { callBefore, callerOf, frameOf } from './frame';

/**
 * The functions that a stop counts as being in. Several statements can begin at one instruction, and an inlined function
 * that begins there has not been entered as long as the line is one of its caller's.
 */
export function enteredAt(address: number, line: SourceLine | undefined, program: CProgram): Activation[] {
  const activations = program.activationsAt(address >>> 0);
  const distances = activations.map(({ entry }) => {
    const declared = program.declarationOf(entry);
    return line && declared?.path === line.path && declared.line <= line.line ? line.line - declared.line : Infinity;
  });
  return activations.slice(0, distances.lastIndexOf(Math.min(...distances)) + 1);
}

/** One for each function that is inlined at the frame's place, and last one for the function that has been called. */
function framesAt(
  debuggee: Debuggee,
  frame: CallFrame,
  top: Viewpoint | undefined,
  address: number,
  registers: Int32Array,
): Frame[] {
  const { map, machine } = debuggee;
  const program = map.cProgramAt(address);
  const statement =
    top === machine.hart && address === top.pc ? debuggee.shownLocations.at(-1) : top && map.locate(address);
  let line: SourceLine | undefined = statement?.address === address >>> 0 ? statement : program?.lineAt(frame.pc);
  const all = program?.activationsAt(frame.pc) ?? [];
  const activations = top && program ? enteredAt(address, line, program) : all;
  const locationOf = (place: SourceLine | undefined): CodeLocation | undefined =>
    place && { address: address >>> 0, path: place.path, line: place.line, column: 0, isStart: true };
  const viewpointOf = (count: number): Viewpoint =>
    top?.pc === address && count === all.length
      ? top
      : { registers, pc: address, frame: { ...frame, activations: count } };
  if (activations.length === 0)
    return [
      {
        name: map.placeBefore(address)?.name ?? hexWord(address),
        address,
        viewpoint: viewpointOf(0),
        location: locationOf(line),
      },
    ];
  return activations.toReversed().map(({ entry }, inner) => {
    const count = activations.length - inner;
    const location = locationOf(line);
    line = program?.callOf(entry);
    return {
      name: `${qualifiedName(entry) ?? '?'}${count > 1 ? ' (inlined)' : ''}`,
      address,
      viewpoint: viewpointOf(count),
      location,
    };
  });
}

/**
 * The frames of a flow in compiled code. They come from the call frame information, so they are right however the flow
 * came by its stack. Where there is none, the calls that were seen to be made take its place.
 */
export function compiledFrames(
  debuggee: Debuggee,
  flow: Flow,
  isHandler: boolean,
  top: Viewpoint,
  first: number,
  most: number,
): Frame[] {
  const { map } = debuggee;
  const frames: Frame[] = [];
  let [frame, address] = [{ ...frameOf(top, debuggee), pc: first >>> 0 }, first];
  for (let depth = flow.calls.depth - 1; frames.length < most; depth--) {
    frames.push(...framesAt(debuggee, frame, frames.length === 0 ? top : undefined, address, top.registers));
    const call = flow.calls.callAt(depth);
    // A flow begins with whatever `ra` holds, which is no caller of its own.
    const isInFirst =
      map.placeBefore(address) === map.placeBefore(flow.entry) &&
      map.placeBefore(call?.target ?? -1) !== map.placeBefore(address);
    if (isInFirst || (depth < 0 && isHandler)) break;
    const isDescribed = map.cProgramAt(frame.pc)?.frames.rulesAt(frame.pc) !== undefined;
    const found = callerOf(frame, debuggee, call?.target);
    const site = found && callBefore(found.pc + 1, debuggee);
    if (found && site !== undefined && (isDescribed || site === call?.site)) [frame, address] = [found, site];
    else if (call)
      [frame, address] = [{ pc: call.site >>> 0, registers: [], savedAt: new Map(), isLive: false }, call.site];
    else break;
  }
  return frames;
}
