import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { UserError } from '../emulator/support/user-error';
import type { Debugger } from './debugger';
import { THREAD_ID } from './execution';
import type { LaunchArguments } from './launch';
import { stackFrames } from './stack';
import type { StepKind } from './stepping';

const CAPABILITIES: Dap.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsRestartRequest: true,
  supportsTerminateRequest: true,
  supportsEvaluateForHovers: true,
  supportsSetVariable: true,
  supportsSetExpression: true,
  supportsSteppingGranularity: true,
  supportsExceptionInfoRequest: true,
  supportsDelayedStackTraceLoading: true,
};

/** Takes a request's arguments and gives its response's body. */
export type Handler = (args: never) => object | void;

function required<Value>(value: Value | undefined, name: string): Value {
  if (value === undefined) throw new UserError(`The request lacks "${name}".`);
  return value;
}

export function requestHandlers(session: Debugger): Record<string, Handler> {
  const { client, breakpoints } = session;
  const step = (kind: StepKind): Handler => {
    return ({ granularity }: Dap.NextArguments) =>
      session.run.execution.resume({ kind, byInstruction: granularity === 'instruction' });
  };
  const edited = (variable: Dap.Variable): Dap.Variable => {
    session.run.execution.noteEdit();
    client.send('invalidated', { areas: ['stacks', 'variables'] });
    return variable;
  };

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

    setBreakpoints: (args: Partial<Dap.SetBreakpointsArguments>) => {
      const requests = args.breakpoints ?? args.lines?.map((line) => ({ line })) ?? [];
      const result = breakpoints.setInFile(client.pathFrom(required(args.source?.path, 'source.path')), requests);
      session.breakpointsChanged();
      return { breakpoints: result };
    },
    setExceptionBreakpoints: () => undefined,

    continue: () => {
      session.run.execution.resume();
      return { allThreadsContinued: true };
    },
    pause: () => session.run.execution.pause(),
    next: step('over'),
    stepIn: step('in'),
    stepOut: step('out'),

    threads: () => ({ threads: session.isLaunched ? [{ id: THREAD_ID, name: 'RV32IM' }] : [] }),
    stackTrace: ({ startFrame = 0, levels }: Dap.StackTraceArguments) => {
      const frames = stackFrames(session.run.execution.debuggee, client);
      return {
        stackFrames: frames.slice(startFrame, levels ? startFrame + levels : undefined),
        totalFrames: frames.length,
      };
    },
    exceptionInfo: () => {
      const { stop } = session.run.execution;
      return { exceptionId: stop?.description ?? 'None', description: stop?.text, breakMode: 'always' };
    },

    scopes: ({ frameId }: Dap.ScopesArguments) => ({ scopes: session.run.inspector.scopes(frameId) }),
    variables: ({ variablesReference }: Dap.VariablesArguments) => ({
      variables: session.run.inspector.variables(variablesReference),
    }),
    setVariable: (args: Dap.SetVariableArguments) => edited(session.run.inspector.setVariable(args)),
    setExpression: ({ expression, value, frameId }: Dap.SetExpressionArguments) =>
      edited(session.run.inspector.setExpression(expression, value, frameId)),
    evaluate: ({ expression, frameId, context }: Partial<Dap.EvaluateArguments>) => {
      const text = required(expression, 'expression');
      const { value, ...rest } =
        context === 'repl' ? session.enterInConsole(text, frameId) : session.run.inspector.evaluate(text, frameId);
      return { result: value, ...rest };
    },
  };
}
