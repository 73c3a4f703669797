import { originOf } from '../../analysis/causes/recording/origin';
import { memoryPlace, type Place } from '../../analysis/causes/recording/place';
import { explainEnding } from '../../analysis/findings/explain-ending';
import { explanationOf, trailStepOf, withSymptom } from '../../analysis/findings/explanation';
import type { Explanation } from '../../analysis/findings/trail-step';
import { type Finding, FINDING_KINDS, type FindingCode } from '../../analysis/findings/finding';
import { type RunWatch, watchRun } from '../../analysis/findings/findings';
import { PLAIN_LAYOUT } from '../../base/board/plain/board';
import { Register, registerName } from '../../base/isa/registers';
import { utf8Of } from '../../base/support/bytes';
import { count, quoted } from '../../base/support/wording';
import { bytesOf } from '../../emulator/boards/plain/files';
import type { Machine, StopReason } from '../../emulator/machine/machine';
import { isPlain, machineFor } from '../../emulator/machine/machines';
import { imageOf } from '../../toolchain/project/image';
import type { Project } from '../../toolchain/project/load-project';
import { SourceMap } from '../../toolchain/project/source-map';
import { type Comparison, comparisonOf } from './comparison';
import { courseSentence } from './course-sentences';
import { addressOfArgument, type Exercise, exerciseProject } from './exercise';
import { showBytes } from './expectations';
import type { CheckResult } from './results';
import { foundFor, wrongContent } from './wrong-content';

const MAX_SHOWN_BYTES = 1 << 20;
const CONTEXT_BYTES = 20;

/** What falls short, where it shows, and which value to follow back from there. */
interface Shortfall {
  readonly message: string;
  readonly address: number;
  readonly cycle: number;
  readonly place?: Place;
  readonly comparison?: Comparison;
}

/** One run of a program on the plain board. */
class Attempt {
  readonly machine: Machine;
  readonly map: SourceMap;
  readonly watch: RunWatch;
  readonly stop: StopReason;
  private readonly shown: { byte: number; address: number; cycle: number }[] = [];

  constructor(
    private readonly project: Project,
    private readonly exercise: Exercise,
    mostShown = MAX_SHOWN_BYTES,
  ) {
    const machine = (this.machine = machineFor(imageOf(project)));
    const { hart } = machine;
    this.map = new SourceMap(project);
    this.watch = watchRun(machine, this.map);
    machine.type(exercise.keys);
    machine.board.display.onByte = (byte): void => {
      if (this.shown.length < mostShown) this.shown.push({ byte, address: hart.pc, cycle: hart.cycle });
      else machine.requestStop();
    };
    do {
      this.stop = machine.run(exercise.cycles);
      this.watch.findings.update();
    } while ((this.stop === 'requested' || this.stop === 'suspended') && this.shown.length < mostShown);
  }

  /** The earliest first. Text that is missing at a crash follows from that. */
  get shortfall(): Shortfall | undefined {
    const wrongText = this.ofDisplay();
    const isEarly = wrongText !== undefined && wrongText.cycle < this.atEnd('').cycle;
    return isEarly
      ? wrongText
      : (this.ofEnding() ?? wrongText ?? this.ofValues() ?? this.ofContents() ?? this.ofFiles());
  }

  private atEnd(message: string, place?: Place): Shortfall {
    const { pc, previousPc, cycle } = this.machine.hart;
    return { message, address: this.machine.endingHere ? previousPc : pc, cycle, place };
  }

  private ofEnding(): Shortfall | undefined {
    const { machine, stop, map, exercise } = this;
    const wanted = `Expected ${exercise.call ? `${exercise.call.label} to return` : 'the program to end'}, but`;
    if (stop === 'exit') {
      const isEnough =
        !exercise.call || exercise.exitCode !== undefined || machine.hart.pc === PLAIN_LAYOUT.returnAddress;
      const how = machine.board.exitCode === undefined ? 'ran past the end of the code' : 'ended the program';
      return isEnough ? undefined : this.atEnd(`${wanted} it ${how}.`);
    }
    if (stop === 'waiting')
      return this.atEnd(`${wanted} it wanted more input than ${showBytes([...utf8Of(exercise.keys)])}.`);
    if (stop === 'requested') return this.atEnd(`${wanted} it printed without end.`);
    if (stop === 'fault' || stop === 'no-instruction' || stop === 'memory-limit')
      return this.atEnd(
        `${wanted} it crashed.${stop === 'memory-limit' ? ` ${explainEnding(stop, machine, map)}` : ''}`,
      );
    return this.atEnd(
      `${wanted} after ${count(machine.hart.cycle, 'cycle')} it ${stop === 'halted' ? 'jumped to itself' : 'was still running'}.`,
    );
  }

  private ofDisplay(): Shortfall | undefined {
    const { display, displayEnds } = this.exercise;
    const actual = this.shown.map(({ byte }) => byte);
    const index = display ? [...display, -1].findIndex((byte, place) => byte !== (actual.at(place) ?? -1)) : -1;
    if (display && index >= 0) {
      const from = Math.max(0, index - CONTEXT_BYTES);
      const excerpt = (bytes: readonly number[]): string => `${from > 0 ? '…' : ''}${showBytes(bytes.slice(from))}`;
      const message = `Expected the output ${excerpt([...display])}, but it was ${actual.length === 0 ? 'empty' : excerpt(actual)}.`;
      const comparison = comparisonOf([...display], actual);
      return { ...(this.shown.at(index) ?? this.atEnd(message)), message, comparison };
    }
    const tail = displayEnds && actual.slice(-displayEnds.length);
    if (!displayEnds || !tail || tail.join() === displayEnds.join()) return undefined;
    const message = `Expected the output to end with ${showBytes([...displayEnds])}, but it ended with ${showBytes(tail)}.`;
    return { ...this.atEnd(message), comparison: comparisonOf([...displayEnds], tail) };
  }

  private ofValues(): Shortfall | undefined {
    const { machine } = this;
    const { call, returns, exitCode, argumentsAfter } = this.exercise;
    const hasExited = !call || machine.board.exitCode !== undefined;
    if (exitCode !== undefined && (!hasExited || machine.exitCode !== exitCode))
      return this.atEnd(
        `Expected the exit code ${exitCode}, but ${hasExited ? `it was ${machine.exitCode}` : `${call?.label} returned`}.`,
      );
    for (const [register, wanted] of returns) {
      const actual = machine.hart.registers[register];
      if (actual === wanted) continue;
      const facts = { function: call?.label ?? '', name: registerName(register), wanted, actual };
      return this.atEnd(
        returns.size === 1 && register === Register.A0
          ? `Expected ${facts.function} to return ${wanted}, but it returned ${actual}.`
          : courseSentence('wrong-return', facts).text,
        register,
      );
    }
    for (const [index, bytes] of argumentsAfter.entries()) {
      const start = addressOfArgument(index, this.project);
      const offset = bytes?.findIndex((byte, place) => machine.peek(start + place, 1) !== byte) ?? -1;
      if (!bytes || offset < 0) continue;
      const actual = bytes.map((_, place) => machine.peek(start + place, 1));
      const isText = bytes.at(-1) === 0 && bytes.subarray(0, -1).every((byte) => byte >= 9) && bytes.length !== 4;
      const show = (content: Uint8Array): string =>
        isText || content.length % 4 > 0
          ? showBytes([...content.subarray(0, -1)])
          : `[${[...new Int32Array(content.slice().buffer)].slice(0, 24).join(', ')}]`;
      return this.atEnd(
        `Expected argument ${index + 1} to end as ${show(bytes)}, but it was ${show(actual)}.`,
        memoryPlace(start + (offset & ~3)),
      );
    }
    return undefined;
  }

  private ofFiles(): Shortfall | undefined {
    const { machine } = this;
    for (const [name, bytes] of this.exercise.filesAfter) {
      const written = isPlain(machine) ? machine.board.state.written.get(name) : undefined;
      if (!written) return this.atEnd(`Expected the program to write the file ${quoted(name)}, but it did not.`);
      const [wanted, actual] = [[...bytes], [...bytesOf(written, 0, bytes.length + CONTEXT_BYTES)]];
      if (wanted.join() === actual.join()) continue;
      const from = Math.max(
        0,
        wanted.concat(-1).findIndex((byte, place) => byte !== (actual.at(place) ?? -1)) - CONTEXT_BYTES,
      );
      const [expected, found] = [wanted, actual].map((all) => `${from > 0 ? '…' : ''}${showBytes(all.slice(from))}`);
      return {
        ...this.atEnd(`Expected the file ${quoted(name)} to hold ${expected}, but it held ${found}.`),
        comparison: comparisonOf(wanted, actual),
      };
    }
    return undefined;
  }

  private ofContents(): Shortfall | undefined {
    const { machine, project } = this;
    for (const content of this.exercise.contentsAfter) {
      const found = foundFor(content, project, (address, size) => machine.peek(address, size));
      const wrong = wrongContent(content, found, project);
      if (wrong)
        return {
          ...this.atEnd(wrong.said.text, memoryPlace(wrong.address)),
          comparison: wrong.texts && comparisonOf(...wrong.texts),
        };
    }
    return undefined;
  }
}

/** After these a program has lost its way, so whatever it does next is wrong. */
const LOSES_THE_WAY: readonly FindingCode[] = ['unbalanced-stack', 'lost-return-address'];

/** A breach of the convention is the cause only if the wrong value comes through its line. Otherwise it is a remark. */
function explain(shortfall: Shortfall, { watch, map }: Attempt): Explanation {
  const { place, cycle } = shortfall;
  const earlier = watch.findings.list.filter((finding) => finding.cycle <= cycle);
  const origins = (place === undefined ? [] : originOf(place, cycle, watch.history, map)).map((origin) =>
    trailStepOf(origin, map),
  );
  const isOnTrail = ({ file, line }: Explanation): boolean =>
    origins.some((step) => step.file === file && step.line === line);
  const finding =
    earlier.find(({ code }) => FINDING_KINDS[code] === 'derails' || LOSES_THE_WAY.includes(code)) ??
    earlier.find(isOnTrail);
  if (finding) return withSymptom(finding, trailStepOf(shortfall, map));
  const explanation = explanationOf(shortfall, undefined, map);
  const remarks = earlier.slice(0, 1).map(({ trail: [named], source }) => ({ ...named, source }));
  return {
    ...explanation,
    trail: [...origins.slice(-4), ...explanation.trail],
    alsoAt: remarks.length > 0 ? remarks : undefined,
  };
}

const isBreach = ({ code }: Finding): boolean => FINDING_KINDS[code] !== 'note';

/** Only the verdict, and the cycles that it took. */
export function tryExercise(student: Project, exercise: Exercise): { passed: boolean; cycles: number } {
  const project = exerciseProject(student, exercise);
  if (!project) return { passed: false, cycles: 0 };
  // One byte too many decides it.
  const mostShown = exercise.display && exercise.display.length + 1;
  const { shortfall, watch, machine } = new Attempt(project, exercise, mostShown);
  const isBreached = exercise.keepsConvention && watch.findings.list.some(isBreach);
  return { passed: !shortfall && !isBreached, cycles: machine.hart.cycle };
}

export function runExercise(student: Project, exercise: Exercise): Omit<CheckResult, 'name' | 'title'> {
  const project = exerciseProject(student, exercise);
  if (!project) {
    const message = `The program has no function ${quoted(exercise.call?.label ?? '')}.`;
    return { passed: false, message, basis: 'symptom', file: student.programs[0].source.path, line: 1 };
  }
  const attempt = new Attempt(project, exercise);
  const { shortfall } = attempt;
  const breach = exercise.keepsConvention ? attempt.watch.findings.list.find(isBreach) : undefined;
  const explanation = shortfall ? explain(shortfall, attempt) : breach;
  if (!explanation) return { passed: true, message: '' };
  return {
    passed: false,
    ...explanation,
    comparison: shortfall?.comparison,
    cycle: shortfall?.cycle ?? explanation.cycle,
  };
}
