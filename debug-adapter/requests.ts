import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { hexWord } from '../base/isa/numbers';
import { UserError } from '../base/support/user-error';
import { screenOf } from '../emulator/machine/screen';
import { pathKey } from '../host/disk';
import { dataSite, exceptionSite, instructionSite, labelSite, lineSite, locationsFromLine } from './breakpoints/sites';
import { CAPABILITIES } from './protocol/capabilities';
import { completions } from './console/completions';
import { enterInConsole } from './console/input';
import type { CustomRequests } from './protocol/custom-protocol';
import type { Debugger } from './debugger';
import { disassembly } from './stack/disassembly';
import { type LaunchArguments, parseSpeed } from './run/launch';
import { readMemory, writeMemory } from './variables/raw-memory';
import type { StepKind } from './motion/step';
import { withNamedLine } from './run/named-line';
import { stackFrames, threads } from './stack/stack';

/** Takes a request's arguments and gives its response's body. */
export type Handler = (args: never) => object | void;
type Handlers = Record<string, Handler>;

function required<Value>(value: Value | undefined, name: string): Value {
  if (value === undefined || value === null) throw new UserError(`The request lacks "${name}".`);
  return value;
}

function finite(value: number, name: string): number {
  if (!Number.isFinite(value)) throw new UserError(`The request needs a number as "${name}".`);
  return value;
}

function lifecycle(session: Debugger): Handlers {
  return {
    initialize: (args: Dap.InitializeRequestArguments) => {
      session.initialize(args);
      return CAPABILITIES;
    },
    launch: (args: LaunchArguments) => session.launch(args),
    restart: (args: { arguments?: LaunchArguments }) => session.restart(args.arguments),
    configurationDone: () => session.configurationDone(),
    terminate: () => session.terminate(),
    disconnect: () => session.dispose(),
  };
}

function breakpoints(session: Debugger): Handlers {
  const { client } = session;
  const set: Debugger['setBreakpoints'] = (...args) => session.setBreakpoints(...args);
  return {
    setBreakpoints: (args: Partial<Dap.SetBreakpointsArguments>) => {
      const path = client.pathOfSource(args.source);
      const requests = args.breakpoints ?? args.lines?.map((line) => ({ line })) ?? [];
      return set(pathKey(path), requests, (debuggee, { line }) =>
        lineSite(debuggee, path, client.lineFrom(finite(line, 'line'))),
      );
    },
    setFunctionBreakpoints: ({ breakpoints = [] }: Dap.SetFunctionBreakpointsArguments) =>
      set('labels', breakpoints, (debuggee, { name }) => labelSite(debuggee, required(name, 'name'))),
    setInstructionBreakpoints: ({ breakpoints = [] }: Dap.SetInstructionBreakpointsArguments) =>
      set('instructions', breakpoints, instructionSite),
    setDataBreakpoints: ({ breakpoints = [] }: Dap.SetDataBreakpointsArguments) => set('data', breakpoints, dataSite),
    setExceptionBreakpoints: ({ filters = [], filterOptions = [] }: Dap.SetExceptionBreakpointsArguments) =>
      set<Dap.ExceptionFilterOptions>(
        'exceptions',
        [...filters.map((filterId) => ({ filterId })), ...filterOptions],
        (_, { filterId }) => exceptionSite(filterId),
      ),
    dataBreakpointInfo: (args: Dap.DataBreakpointInfoArguments) => session.inspector.dataBreakpointInfo(args),
  };
}

function movement(session: Debugger): Handlers {
  const step = (kind: StepKind): Handler => {
    return ({ threadId, granularity }: Dap.NextArguments) =>
      session.execution.step(threadId, kind, granularity === 'instruction');
  };
  return {
    continue: () => {
      session.execution.continue();
      return { allThreadsContinued: true };
    },
    pause: () => session.execution.pause(),
    next: step('over'),
    stepIn: step('in'),
    stepOut: step('out'),
    stepBack: ({ granularity }: Dap.StepBackArguments) => session.execution.stepBack(granularity === 'instruction'),
    reverseContinue: () => session.execution.reverseContinue(),
    gotoTargets: ({ source, line }: Partial<Dap.GotoTargetsArguments>) => {
      const { client, debuggee } = session;
      const locations = locationsFromLine(
        debuggee,
        client.pathOfSource(source),
        client.lineFrom(required(line, 'line')),
      );
      const targets = locations.map((location) => {
        const { address } = location;
        // An id is a signed 32-bit number, and should not be 0.
        return {
          id: Math.min(address / 2 + 1, 2 ** 31 - 1),
          label: debuggee.map.symbolic(address),
          line: client.placeOf(location).line,
          instructionPointerReference: hexWord(address),
        };
      });
      return { targets };
    },
    goto: ({ targetId }: Dap.GotoArguments) => {
      const address = 2 * (targetId - 1);
      if (!Number.isInteger(targetId) || session.debuggee.machine.code.slotAt(address) < 0)
        throw new UserError('That is no place to jump to.');
      session.execution.jump(address);
    },
  };
}

function inspection(session: Debugger): Handlers {
  const { client } = session;
  return {
    threads: () => ({ threads: session.isLaunched ? threads(session.debuggee) : [] }),
    stackTrace: ({ threadId, startFrame = 0, levels }: Dap.StackTraceArguments) => {
      const frames = withNamedLine(
        stackFrames(session.debuggee, threadId, client),
        threadId,
        session.execution,
        client,
      );
      return {
        stackFrames: frames.slice(startFrame, levels ? startFrame + levels : undefined),
        totalFrames: frames.length,
      };
    },
    source: ({ source, sourceReference }: Dap.SourceArguments) => {
      const path = client.pathOfSource({ ...source, sourceReference });
      const unit = session.debuggee.project.programs
        .flatMap(({ files }) => files)
        .find(({ file }) => file.path === path);
      return { content: required(unit, 'a source that is loaded').file.text };
    },
    exceptionInfo: () => {
      const { stop } = session.execution;
      return {
        exceptionId: stop?.exceptionId ?? stop?.description ?? 'None',
        description: stop?.text,
        breakMode: 'always',
      };
    },
    scopes: ({ frameId }: Dap.ScopesArguments) => ({ scopes: session.inspector.scopes(frameId) }),
    variables: ({ variablesReference, format }: Dap.VariablesArguments) => ({
      variables: session.inspector.variables(variablesReference, format),
    }),
    setVariable: (args: Dap.SetVariableArguments) => session.editing(() => session.inspector.setVariable(args)),
    setExpression: (args: Dap.SetExpressionArguments) => session.editing(() => session.inspector.setExpression(args)),
    evaluate: ({ expression, frameId, context, format }: Partial<Dap.EvaluateArguments>) => {
      const text = required(expression, 'expression');
      const { value, ...rest } =
        context === 'repl'
          ? enterInConsole(session, text, frameId, format)
          : session.inspector.evaluate(text, frameId, format);
      return { result: value, ...rest };
    },
    // While the machine runs, what is typed in the console is keys, and a suggestion would be in the way.
    completions: (args: Dap.CompletionsArguments) => ({
      targets: session.execution.stop
        ? completions(session.debuggee, { ...args, text: required(args.text, 'text') }, client)
        : [],
    }),
    disassemble: (args: Dap.DisassembleArguments) => ({ instructions: disassembly(session.debuggee, args, client) }),
    readMemory: (args: Dap.ReadMemoryArguments) => readMemory(session.debuggee, args),
    writeMemory: (args: Dap.WriteMemoryArguments) => session.editing(() => writeMemory(session.debuggee, args)),
  };
}

const MAX_COLUMNS = 8000;

function custom(session: Debugger): CustomRequests {
  return {
    'rvlab/type': ({ text }) => session.type(String(required(text, 'text'))),
    'rvlab/edited': ({ path }) => session.noteEdit(required(path, 'path')),
    'rvlab/standing': ({ path }) => session.standing(path?.toString()),
    'rvlab/reload': () => session.reload(),
    'rvlab/setSpeed': ({ speed }) => session.execution.setSpeed(parseSpeed(speed)),
    'rvlab/travel': ({ cycle }) => session.execution.travel(Math.max(0, Math.round(finite(cycle, 'cycle')))),
    'rvlab/why': ({ expression, frameId }) => void session.inspector.why(required(expression, 'expression'), frameId),
    'rvlab/refresh': () => session.execution.stop && session.client.send('invalidated', { areas: ['stacks'] }),
    'rvlab/machine': (query) =>
      session.machineState({
        ...query,
        address: finite(query.address, 'address'),
        words: finite(query.words, 'words'),
        expression: query.expression?.toString(),
      }),
    'rvlab/assign': ({ expression, value, frameId }) =>
      void session.editing(() =>
        session.inspector.setExpression({
          expression: String(required(expression, 'expression')),
          value: String(required(value, 'value')),
          frameId,
        }),
      ),
    'rvlab/toggleWatch': ({ address }) => session.toggleWatch(finite(address, 'address') >>> 0),
    'rvlab/pixels': () => {
      const { machine } = session.debuggee;
      const [address, screen] = [machine.board.screen?.address, screenOf(machine)];
      if (address === undefined || !screen) throw new UserError('This machine has no pixel display.');
      return { address, screen, words: screen.map((_, pixel) => machine.peek(address + 4 * pixel)) };
    },
    'rvlab/timeline': ({ from, to, columns }) => {
      const { timeline, history } = session.debuggee;
      const width = Math.min(Math.max(1, finite(columns, 'columns')), MAX_COLUMNS);
      return timeline.window(finite(from, 'from'), Math.max(finite(to, 'to'), from + 1), width, history.end);
    },
  };
}

export function requestHandlers(session: Debugger): Handlers {
  return {
    ...lifecycle(session),
    ...breakpoints(session),
    ...movement(session),
    ...inspection(session),
    ...custom(session),
  };
}
