import type { DebugProtocol } from '@vscode/debugprotocol';
import { formatStep } from '../../analysis/findings/explanation';
import { hexWord } from '../../base/isa/numbers';
import { UserError } from '../../base/support/user-error';
import { quoted } from '../../base/support/wording';
import { dataIdOf, type DataTarget, describeTarget } from '../breakpoints/data-target';
import { frameOf } from '../c/frame';
import { scopeAt } from '../c/scope';
import type { Client } from '../protocol/client';
import type { Debuggee } from '../run/debuggee';
import { compileExpression } from '../expressions/compile';
import { viewpointOf } from '../stack/stack';
import { globalVariables, localVariables } from './c-variables';
import { deviceVariables } from './devices';
import { assign, evaluateToVariable } from './evaluate';
import { Folds } from './folds';
import { briefCsr, inHex } from './format-values';
import { memoryVariables } from './memory';
import { csrVariables, machineVariables, registerVariables } from './processor';
import type { Inspection, Variable } from './variable';
import { trailOf } from './why';

const SCOPES: readonly { name: string; variables: (inspection: Inspection) => Variable[] }[] = [
  { name: 'Locals', variables: localVariables },
  { name: 'Globals', variables: globalVariables },
  { name: 'Registers', variables: registerVariables },
  { name: 'CSRs', variables: csrVariables },
  { name: 'Devices', variables: deviceVariables },
  { name: 'Machine', variables: machineVariables },
  { name: 'Memory', variables: memoryVariables },
];

/** A list of variables. It is read anew each time, so a reference to it never goes stale. */
interface Container {
  readonly frameId: number | undefined;
  readonly list: () => Variable[];
}

type Format = DebugProtocol.ValueFormat | undefined;

/** Answers the requests for scopes, variables and expressions. */
export class Inspector {
  private readonly containers: Container[] = [];
  private readonly folds: Folds;
  private readonly references = new Map<string, number>();

  constructor(
    private readonly debuggee: Debuggee,
    private readonly client: Client,
  ) {
    this.folds = new Folds(new Set(['Locals', debuggee.machine.board.host ? 'Registers' : 'CSRs']));
  }

  scopes(frameId: number): DebugProtocol.Scope[] {
    const { isVsCode } = this.client;
    const offered = this.folds.offeredAt(
      `${frameId} ${this.debuggee.map.locate(this.inspect(frameId).viewpoint.pc)?.path}`,
      this.debuggee.machine.hart.cycle,
    );
    const scope = scopeAt(frameOf(this.inspect(frameId).viewpoint, this.debuggee), this.debuggee);
    const exists = (name: string): boolean =>
      name === 'Locals' ? scope?.isInFunction === true : name !== 'Globals' || scope !== undefined;
    return SCOPES.filter(({ name }) => exists(name)).map(({ name, variables }) => {
      const list = (): Variable[] => {
        this.folds.noteOpen(name);
        const all = variables(this.inspect(frameId));
        return isVsCode && name === 'CSRs'
          ? all.map((csr) => ({ ...csr, value: briefCsr(csr.value), summary: `${csr.summary ?? ''}: ${csr.value}` }))
          : all;
      };
      return {
        name,
        presentationHint: name === 'Registers' ? 'registers' : name === 'Locals' ? 'locals' : undefined,
        variablesReference: this.refer(name, { frameId, list }),
        expensive: name === 'Memory' || name === 'Globals' || (isVsCode && !offered.has(name)),
      };
    });
  }

  variables(reference: number, format: Format): DebugProtocol.Variable[] {
    return this.container(reference)
      .list()
      .map((variable) => this.describeChild(reference, variable, format));
  }

  setVariable({
    variablesReference: reference,
    name,
    value,
    format,
  }: DebugProtocol.SetVariableArguments): DebugProtocol.Variable {
    assign(this.inspect(this.container(reference).frameId), this.child(reference, name), value);
    return this.describeChild(reference, this.child(reference, name), format);
  }

  evaluate(text: string, frameId: number | undefined, format: Format): DebugProtocol.Variable {
    const expression = format?.hex && !/,\s*\w+\s*$|^\s*string\b/.test(text) ? `${text},x` : text;
    const current = (): Variable => evaluateToVariable(this.inspect(frameId), expression);
    return this.describe(current(), `=${expression}`, { frameId, list: () => current().children?.() ?? [] });
  }

  setExpression({ expression, value, frameId, format }: DebugProtocol.SetExpressionArguments): DebugProtocol.Variable {
    const inspection = this.inspect(frameId);
    assign(inspection, evaluateToVariable(inspection, expression), value);
    return this.evaluate(expression, frameId, format);
  }

  /** Gives the steps as text, and tells the client's view of them. */
  why(expression: string, frameId: number | undefined): string {
    const trail = trailOf(this.inspect(frameId), expression);
    this.client.send('rvlab/trail', trail);
    return trail.steps.map(formatStep).join('\n');
  }

  /** `name` is a variable's, an expression, or with `asAddress` the start of a range. */
  dataBreakpointInfo({
    variablesReference,
    name,
    frameId,
    asAddress,
    bytes = 4,
  }: DebugProtocol.DataBreakpointInfoArguments): DebugProtocol.DataBreakpointInfoResponse['body'] {
    try {
      const inspection = this.inspect(frameId);
      const { viewpoint } = inspection;
      const range = (): DataTarget => ({
        kind: 'memory',
        address: compileExpression(name, this.debuggee, viewpoint.pc).evaluate(viewpoint) >>> 0,
        bytes,
      });
      const variable = variablesReference
        ? this.child(variablesReference, name)
        : asAddress
          ? undefined
          : evaluateToVariable(inspection, name);
      // An expression that is just a number stands for the memory there.
      const target =
        variable?.watch ?? (!variable || (!variablesReference && !variable.expression) ? range() : undefined);
      if (!target) throw new UserError(`${name} cannot be watched.`);
      const place = describeTarget(target, this.debuggee.machine);
      const label = variable?.isOfC ? (variable.expression ?? variable.name) : undefined;
      return {
        dataId: label === undefined ? dataIdOf(target) : `${dataIdOf(target)} ${label}`,
        description: label === undefined ? place : target.kind === 'memory' ? label : `${label} (in ${place})`,
        accessTypes: ['write', 'read', 'readWrite'],
        // The next build may put a variable elsewhere.
        canPersist: label === undefined,
      };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return { dataId: null, description: error.message };
    }
  }

  private inspect(frameId: number | undefined): Inspection {
    return { debuggee: this.debuggee, viewpoint: viewpointOf(this.debuggee, frameId) };
  }

  private container(reference: number): Container {
    const container = this.containers[reference - 1] as Container | undefined;
    if (!container) throw new UserError(`There are no variables under the reference ${reference}.`);
    return container;
  }

  private child(reference: number, name: string): Variable {
    const variables = this.container(reference).list();
    const variable = variables.find((candidate) => candidate.name === name || candidate.expression === name);
    if (!variable) throw new UserError(`There is no variable ${quoted(name)} here.`);
    return variable;
  }

  private refer(path: string, container: Container): number {
    const key = `${container.frameId}/${path}`;
    const reference = this.references.get(key) ?? this.containers.push(container);
    this.references.set(key, reference);
    return reference;
  }

  private describeChild(reference: number, variable: Variable, format: Format): DebugProtocol.Variable {
    const { name } = variable;
    const list = (): Variable[] => this.child(reference, name).children?.() ?? [];
    const shown = format?.hex ? { ...variable, value: inHex(variable.value) } : variable;
    return this.describe(shown, `${reference}/${name}`, { frameId: this.container(reference).frameId, list });
  }

  private describe(variable: Variable, path: string, children: Container): DebugProtocol.Variable {
    return {
      name: variable.name,
      value: variable.value,
      type: this.client.takesVariableTypes ? variable.summary : undefined,
      evaluateName: variable.expression,
      memoryReference: variable.pointsAt === undefined ? undefined : hexWord(variable.pointsAt),
      variablesReference: variable.children ? this.refer(path, children) : 0,
      presentationHint: (variable.set ?? variable.prepareChange) ? undefined : { attributes: ['readOnly'] },
    };
  }
}
