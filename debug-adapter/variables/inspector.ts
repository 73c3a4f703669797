import type { DebugProtocol } from '@vscode/debugprotocol';
import { UserError } from '../../emulator/support/user-error';
import { quoted } from '../../emulator/text/wording';
import type { Debuggee } from '../debuggee';
import { deviceVariables } from './devices';
import { assign, evaluateToVariable } from './evaluate';
import { csrVariables, machineVariables, registerVariables } from './processor';
import type { Inspection, Variable } from './variable';

const SCOPES: readonly { name: string; variables: (inspection: Inspection) => Variable[] }[] = [
  { name: 'Registers', variables: registerVariables },
  { name: 'CSRs', variables: csrVariables },
  { name: 'Devices', variables: deviceVariables },
  { name: 'Machine', variables: machineVariables },
];

/** A list of variables. It is read anew each time, so a reference to it never goes stale. */
interface Container {
  readonly frameId: number | undefined;
  readonly list: () => Variable[];
}

/** Answers the requests for scopes, variables and expressions. */
export class Inspector {
  private readonly containers: Container[] = [];
  private readonly references = new Map<string, number>();

  constructor(private readonly debuggee: Debuggee) {}

  scopes(frameId: number): DebugProtocol.Scope[] {
    return SCOPES.map(({ name, variables }) => ({
      name,
      presentationHint: name === 'Registers' ? 'registers' : undefined,
      variablesReference: this.refer(name, { frameId, list: () => variables(this.inspect(frameId)) }),
      expensive: false,
    }));
  }

  variables(reference: number): DebugProtocol.Variable[] {
    return this.container(reference)
      .list()
      .map((variable) => this.describeChild(reference, variable));
  }

  setVariable({
    variablesReference: reference,
    name,
    value,
  }: DebugProtocol.SetVariableArguments): DebugProtocol.Variable {
    assign(this.inspect(this.container(reference).frameId), this.child(reference, name), value);
    return this.describeChild(reference, this.child(reference, name));
  }

  evaluate(expression: string, frameId: number | undefined): DebugProtocol.Variable {
    const current = (): Variable => evaluateToVariable(this.inspect(frameId), expression);
    return this.describe(current(), `=${expression}`, { frameId, list: () => current().children?.() ?? [] });
  }

  setExpression(expression: string, value: string, frameId: number | undefined): DebugProtocol.Variable {
    const inspection = this.inspect(frameId);
    assign(inspection, evaluateToVariable(inspection, expression), value);
    return this.evaluate(expression, frameId);
  }

  private inspect(frameId: number | undefined): Inspection {
    if (frameId !== undefined && frameId < 0) throw new UserError(`There is no frame ${frameId}.`);
    return { debuggee: this.debuggee, viewpoint: this.debuggee.machine.hart };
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

  private describeChild(reference: number, variable: Variable): DebugProtocol.Variable {
    const { name } = variable;
    const list = (): Variable[] => this.child(reference, name).children?.() ?? [];
    return this.describe(variable, `${reference}/${name}`, { frameId: this.container(reference).frameId, list });
  }

  private describe(variable: Variable, path: string, children: Container): DebugProtocol.Variable {
    return {
      name: variable.name,
      value: variable.value,
      type: variable.summary,
      evaluateName: variable.expression,
      variablesReference: variable.children ? this.refer(path, children) : 0,
      presentationHint: variable.set ? undefined : { attributes: ['readOnly'] },
    };
  }
}
