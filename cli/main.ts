import { Command, CommanderError, Option } from 'commander';
import { BOARD_NAMES } from '../base/board/boards';
import { DIALECT_NAMES } from '../base/board/plain/dialect-names';
import { isUserError, messageOf } from '../base/support/user-error';
import { ENGINES } from '../emulator/jit/jit';
import { version } from '../package.json';
import { collectBeforeExit } from './before-exit';
import type { CheckOptions } from './check';
import { ExitStatus } from './exit-status';
import type { GdbOptions } from './gdb/serve';
import type { GradeOptions } from './grade';
import type { LintOptions } from './lint';
import { loadBundle, more } from './load-bundle';
import type { NewOptions } from './new';
import {
  parseBitmap,
  parseCodes,
  parseCycles,
  parseDump,
  parseKeyAt,
  parsePort,
  parseSlips,
  type RunOptions,
  withArguments,
} from './options';
import { run } from './run';
import type { TryOptions } from './try';

const EXIT_STATUS_HELP = `
Exit status: 0 success, 1 findings, 2 bad usage or input, 3 the program faulted.
Run 'rvlab COMMAND --help' for a command's options and examples.`;

const GRADE_HELP = `
Ctrl+C ends the grading, and prints and writes the rows that are done.

Examples:
  rvlab grade downloads/ --csv points.csv --reports reports
  rvlab grade moodle.zip --worksheet Grades.csv --feedback feedback.zip`;

const RUN_HELP = `
The display goes to stdout and messages to stderr. Stdin is the keyboard; on a
terminal each key is sent as it is pressed, Ctrl+D ends the input and Ctrl+C
the run. The run also ends at a jump to itself that no interrupt can leave.

Examples:
  rvlab run configs/task2-polling.json
  rvlab run configs/task2-interrupts.json --keys hello --max-cycles 20000
  rvlab run main.s library.s
  rvlab run copy.s -- input.txt output.txt
  rvlab run kernel.s --max-cycles 500 --trace trace.txt --dump 0x0:8 --json`;

const LINT_HELP = `
A config is checked with all its programs. An assembly file is checked under
every config that loads it, or else with those of the given files whose global
labels it needs. The exit status is 1 if there is an error; warnings alone
leave it 0.

Example:
  rvlab lint configs/*.json`;

const TRY_HELP = `
The exit status is 1 unless each task's model passes and its skeleton fails.
Slips that no check catches are listed, and leave it 0.

Example:
  rvlab try rvlab.course.json --task double`;

const COURSE_HELP = '2024, 2025, 2026 or a course file';

const boardOption = (help = "by default the config's, or the one that the files are written for"): Option =>
  new Option('--board <name>', help).choices(BOARD_NAMES);

const dialectOption = (): Option =>
  new Option(
    '--dialect <name>',
    'the simulator that the plain board acts as; by default the one that the files are written for',
  ).choices(DIALECT_NAMES);

/** Taking the heap and the compiled code apart would be a twentieth of a short run. */
function leave(status: ExitStatus): void {
  process.exitCode = status;
  if (process.stdout.writableLength + process.stderr.writableLength === 0) process.exit();
}

function commandLine(): Command {
  const program = new Command('rvlab')
    .description('Run, check and debug RISC-V kernels on the RV Lab machine.')
    .version(version)
    .addHelpText('after', EXIT_STATUS_HELP)
    .showHelpAfterError("Add '--help' to see the usage.")
    .exitOverride();
  program
    .command('run')
    .description('run a config, an ELF file, or assembly files as one program')
    .argument('<targets...>', "a config, an ELF file, or one or more assembly files; after --, the program's arguments")
    .addOption(boardOption())
    .addOption(dialectOption())
    .option('--max-cycles <n>', 'begin no instruction once this many cycles have passed', parseCycles)
    .option('--keys <text>', 'queue these keys, and do not read stdin')
    .option(
      '--key-at <cycle:char>',
      'this key arrives at the end of that cycle (repeatable; stdin is not read)',
      parseKeyAt,
    )
    .option('--trace <file>', 'write one line per instruction to this file')
    .option(
      '--bitmap <size>',
      "RARS's Bitmap Display, as in 512x256/8@0x10008000; by default as the comments say",
      parseBitmap,
    )
    .option('--cwd <folder>', 'the folder whose files a plain program can open; by default its own')
    .option('--screenshot <file>', 'save the pixel or bitmap display as a PNG at the end')
    .option('--dump <address:words>', 'report this data memory at the end (repeatable)', parseDump)
    .option('--json', 'print the final state as one JSON object, in place of the display')
    .addOption(
      new Option('--engine <name>', 'compile hot code, none, or all; the result is the same')
        .choices(ENGINES)
        .default('auto'),
    )
    .addHelpText('after', RUN_HELP)
    .action(async (targets: string[], options: RunOptions) => leave(await run(...withArguments(targets, options))));
  program
    .command('lint')
    .description("print the editor's errors and warnings")
    .argument('<targets...>', 'configs, course files or assembly files')
    .addOption(boardOption())
    .addOption(dialectOption())
    .option('--json', 'print them as a JSON array')
    .option('--disable <codes>', 'leave out the warnings with these codes, separated by commas', parseCodes)
    .addHelpText('after', LINT_HELP)
    .action((targets: string[], options: LintOptions) => void (process.exitCode = more().lint(targets, options)));
  program
    .command('check')
    .description("test an OS against its task, with RV Lab's own user programs and keys")
    .argument('<configs...>', 'the configs of the tasks')
    .option('--task <id>', 'by default the config\'s "task", or what its files are named after')
    .option('--course <course>', `${COURSE_HELP}; by default the project's rvlab.course.json, or the config's edition`)
    .option('--portable', "fail if the course's own assembler would refuse a line")
    .option('--json', 'print the results as a JSON array')
    .addHelpText('after', '\nExample:\n  rvlab check configs/*.json')
    .action((configs: string[], options: CheckOptions) => void (process.exitCode = more().check(configs, options)));
  program
    .command('grade')
    .description('check many submissions, and give each its points')
    .argument('<folders...>', 'submissions as folders, zips or tar files, or folders and archives of them')
    .option('--course <course>', `${COURSE_HELP}; by default the edition that each submission fits`)
    .option('--reports <folder>', 'also write a web page for the class, and one for each submission')
    .option('--json', 'print every result as JSON, in place of the table')
    .option('--csv <file>', 'also write the table for a spreadsheet')
    .addOption(
      new Option('--csv-style <style>', 'german has semicolons and decimal commas').choices(['plain', 'german']),
    )
    .option('--junit <file>', 'also write every result as JUnit XML')
    .option('--worksheet <file>', "fill the points into a copy of Moodle's grading worksheet or Canvas's gradebook")
    .option('--filled <file>', 'a new file for that copy; by default NAME-filled.csv beside the worksheet')
    .option('--column <heading>', "the worksheet's column for the points, if it leaves that open")
    .option('--feedback <zip>', 'also write the pages as a zip to upload to Moodle or ILIAS')
    .option('--include-review', 'put the rows for review in the worksheet and the feedback zip too')
    .option('--gradescope <file>', "take the argument for one submission, and write Gradescope's results.json")
    .addHelpText('after', GRADE_HELP)
    .action(
      async (paths: string[], options: GradeOptions) => void (process.exitCode = await more().grade(paths, options)),
    );
  program
    .command('new')
    .description("make a project with skeletons for a course's tasks; no file is overwritten")
    .argument('<folder>', 'where to make it')
    .option('--course <course>', `${COURSE_HELP}; by default the folder's rvlab.course.json, or 2024`)
    .addOption(boardOption('make a starter for this board'))
    .option('--solutions', 'for 2024, with the model solutions in place of the skeletons')
    .action((folder: string, options: NewOptions) => void (process.exitCode = more().createProject(folder, options)));
  program
    .command('pack')
    .description('make the zip to submit, in submissions/')
    .argument('[folder]', 'the project', '.')
    .action((folder: string) => void (process.exitCode = more().packProject(folder)));
  program
    .command('try')
    .description("test a course's checks with its model solutions, its skeletons, and slips in the models")
    .argument('[course]', 'a course file or its folder; by default rvlab.course.json')
    .option('--task <id>', 'try only this task')
    .option('--slips <n>', 'try at most this many slips for each task; 1000 by default', parseSlips)
    .option('--json', 'print the results as a JSON array')
    .addHelpText('after', TRY_HELP)
    .action(
      (course: string | undefined, options: TryOptions) => void (process.exitCode = more().tryCourse(course, options)),
    );
  program
    .command('gdb')
    .description("serve GDB's remote protocol, with reverse execution")
    .argument('<targets...>', "a config, an ELF file, or one or more assembly files; after --, the program's arguments")
    .addOption(boardOption())
    .addOption(dialectOption())
    .option('--port <n>', 'listen on 127.0.0.1, in place of stdin and stdout; 0 picks a free port', parsePort)
    .option('--keys <text>', 'queue these keys')
    .addHelpText('after', "\nExample:\n  gdb-multiarch kernel.elf -ex 'target remote | rvlab gdb kernel.elf'")
    .action(
      async (targets: string[], options: GdbOptions) =>
        void (process.exitCode = await more().serveGdb(...withArguments(targets, options))),
    );
  program
    .command('dap')
    .description('serve the Debug Adapter Protocol on stdin and stdout, for an editor')
    .action(() => void loadBundle('debug-adapter'));
  program
    .command('lsp')
    .description('serve the Language Server Protocol on stdin and stdout, for an editor')
    .option('--stdio', 'accepted because editors pass it; stdio is always used')
    .option('--clientProcessId <pid>', 'end when this process ends')
    .action(() => void loadBundle('language-server'));
  return program;
}

function fail(error: unknown): void {
  // A reader that has seen enough, such as `head`, is no failure.
  if ((error as NodeJS.ErrnoException).code === 'EPIPE') process.exit();
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? ExitStatus.Success : ExitStatus.BadInput;
    return;
  }
  process.stderr.write(`rvlab: ${isUserError(error) ? '' : 'Unexpected error: '}${messageOf(error)}\n`);
  process.exit(ExitStatus.BadInput);
}

process.on('exit', collectBeforeExit);
process.stdout.on('error', fail);
process.stderr.on('error', () => undefined);
commandLine().parseAsync().catch(fail);
