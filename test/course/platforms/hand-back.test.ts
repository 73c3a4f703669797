import { readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { HandBack } from '../../../course/platforms/hand-back';
import { rvlab } from '../../support/cli';
import { folderWith } from '../../support/files';
import { under, zipOf } from '../../support/submissions';
import { COURSE, gradedIn, MAX, SUM, WRONG_SUM } from './class';

const BOTH = { 'sum.s': SUM, 'max.s': MAX };
const moodle = (owners) =>
  Object.assign(
    {},
    ...Object.entries(owners).map(([owner, files]) => under(`class/${owner}_assignsubmission_file`, files)),
  );

const MOODLE = moodle({
  'Zoë Alpha_31': BOTH,
  'B Beta_32': { ...BOTH, 'backup/sum.s': WRONG_SUM },
  'C Gamma_33': { 'essay.pdf': '' },
  'D Delta_34': { 'max.s': MAX },
});
const CANVAS = under('class', { 'alphaa_11_501_sum.s': SUM, 'betab_12_502_max.s': MAX, 'gammac_13_503_max.s': MAX });

async function handBack(files, options) {
  const { cwd, submissions, graded } = await gradedIn(files, 'class');
  const inFolder = ([key, value]) => [key, /\.(csv|zip)$/.test(value) ? join(cwd, value) : value];
  const lines = new HandBack(Object.fromEntries(Object.entries(options).map(inFolder)), submissions).write(graded);
  return { lines: lines.map((line) => line.replace(cwd + sep, '')), read: (name) => readFileSync(join(cwd, name)) };
}

async function fill(files, sheet, options = {}) {
  const { lines, read } = await handBack({ ...files, 'w.csv': sheet }, { worksheet: 'w.csv', ...options });
  expect(read('w.csv')).toEqual(Buffer.from(sheet));
  return { lines, bytes: read('w-filled.csv'), text: read('w-filled.csv').toString() };
}

describe("Moodle's worksheet", () => {
  const english = (alpha = '', beta = '') => `Identifier,"Full name",Status,Grade,"Maximum Grade","Feedback comments"
"Participant 31","Zoë Alpha",Submitted,${alpha},8.50,"Two ""lines"",
=1+1"
"Participant 32","B Beta",Submitted,${beta},8.50,
"Participant 33","C Gamma",Submitted,,8.50,
"Participant 35","E Epsilon","No submission",3.00,8.50,
`;

  it('gets the points that are settled, and lists the rest', async () => {
    expect(await fill(MOODLE, english())).toMatchObject({
      text: english('8.5'),
      lines: [
        'Wrote w-filled.csv, with points in 1 of 4 rows.',
        'These rows were left as they were:',
        '  B Beta (id 32, line 4): It is for review, with 8.5 points so far.',
        '  C Gamma (id 33, line 5): It could not be read.',
        'These rows have no submission:',
        '  E Epsilon (id 35, line 6)',
        'These submissions have no row in the worksheet:',
        '  D Delta_34',
      ],
    });
  });

  it('gets those for review on request, and tells of points that it replaces', async () => {
    const { text, lines } = await fill(MOODLE, english('7.00'), { includeReview: true });
    expect(text).toBe(english('8.5', '8.5'));
    expect(lines).toContain('  Zoë Alpha (id 31, line 2): 7.00 is now 8.5.');
  });

  const ENCODINGS = {
    'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
    'Windows-1252': (text) => Buffer.from(text, 'latin1'),
    'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'big-endian UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le').swap16(),
  };

  it.each(Object.entries(ENCODINGS))('keeps every other byte in %s', async (_, encode) => {
    for (const [delimiter, points] of [
      [';', '8,5'],
      ['\t', '8,5'],
      [',', '"8,5"'],
    ]) {
      const german = (cell) =>
        `"ID"|Vollständiger Name|Bewertung|Bestwertung\r\n\r\nTeilnehmer/in31|Zoë Alpha|${cell}|"8,50"`.replaceAll(
          '|',
          delimiter,
        );
      expect((await fill(MOODLE, encode(german('')))).bytes).toEqual(encode(german(points)));
    }
  });

  it("gives a group's points to its members, and not to the student who has its number", async () => {
    const sheet = (red) => `Identifier,Full name,Group,Grade,Maximum Grade
Participant 1,A,Red_R&D,${red},8.50
Participant 2,B,Red_R&D,${red},8.50
Participant 3,C,Blue,,8.50
Participant 4,D,Blue,,8.50
`;
    expect((await fill(moodle({ 'Red RD_3': BOTH, Green_4: BOTH }), sheet(''))).text).toBe(sheet('8.5'));
  });

  it('gets no points that Moodle would ignore, or that two submissions claim', async () => {
    const sheet = 'Identifier,Name,Grade,Maximum\nParticipant 1,A,,5\nParticipant 2,B,,5\n';
    const files = {
      ...moodle({ A_1: BOTH, B_2: BOTH }),
      'class/again.zip': zipOf({ 'B_2_assignsubmission_file_sum.s': SUM }),
    };
    const { text, lines } = await fill(files, sheet);
    expect([text, ...lines.slice(1)]).toEqual([
      sheet,
      'The worksheet has a maximum of 5, and the course has 8.5. No points were scaled.',
      'These rows were left as they were:',
      '  A (id 1, line 2): Moodle would ignore 8.5 points, since its maximum is 5.',
      '  B (id 2, line 3): It fits 2 submissions.',
    ]);
  });

  it.each([
    ['', 'w.csv:1: The table has no rows of students.'],
    ['a,b,c\n1,2,3', "w.csv:1: This is neither Moodle's grading worksheet"],
    [
      english().replace('"B Beta"', '"B Beta'),
      'w.csv:4: A cell begins with a quotation mark, but does not end with one.',
    ],
    [english().replace('"E Epsilon"', 'E,E,E'), 'w.csv:6: This row has 8 cells, and the heading has 6.'],
    [english().replace('Participant 33', 'Total'), "w.csv:5: 'Total' is not one of Moodle's identifiers"],
    [english().replace('Maximum Grade', 'Scale'), 'w.csv:1: This assignment is graded on a scale.'],
    [english().replace('Grade', 'Note'), "With --column, name 'Identifier', 'Full name', 'Status', 'Note',"],
    [zipOf({ 'xl/workbook.xml': '' }), 'w.csv: it is not text. Save the table as CSV.'],
  ])('is refused with the line and the cause (%#)', async (sheet, message) => {
    await expect(fill(MOODLE, sheet)).rejects.toThrow(message);
  });
});

describe("Canvas's gradebook", () => {
  const sheet = (alpha = '', gamma = '') => `Student,ID,SIS Login ID,Section,Quiz (70),Sheet 1 (71),Current Score
,,,,,Manual Posting,
    Points Possible,,,,5.00,8.50,(read only)
"Alpha, A",11,007,One,4.00,${alpha},80.00
"Beta, B",12,13,One,,EX,
"Gamma, C",13,cc,One,,${gamma},
`;

  it.each(['sheet 1', '71', 'Sheet 1 (71)'])('gets the points in the column %s', async (column) => {
    const { text, lines } = await fill(CANVAS, sheet(), { column });
    expect([text, lines.at(-1)]).toEqual([sheet('2.5', '6'), "  Beta, B (id 12, line 5): The cell holds 'EX'."]);
  });

  it('is refused where the column is open, or the download is from elsewhere', async () => {
    await expect(fill(CANVAS, sheet())).rejects.toThrow("With --column, name 'Quiz (70)' or 'Sheet 1 (71)'.");
    await expect(fill(CANVAS, sheet(), { column: 'ID' })).rejects.toThrow('is not that of an assignment');
    await expect(fill(MOODLE, sheet(), { column: '71' })).rejects.toThrow(
      'no submission is named as in a download from Canvas',
    );
  });
});

describe('the feedback zip', () => {
  it('has the names that Moodle matches, and only the settled pages', async () => {
    const { read, lines } = await handBack(MOODLE, { feedback: 'f.zip' });
    const pages = unzipSync(read('f.zip'));
    expect(Object.keys(pages)).toEqual([
      'D Delta_34_assignsubmission_file_/rvlab-feedback.html',
      'Zoë Alpha_31_assignsubmission_file_/rvlab-feedback.html',
    ]);
    expect(strFromU8(Object.values(pages)[0])).toContain('6 of 8.5 points');
    expect(lines).toContain('  B Beta_32: It is for review, with 8.5 points so far.');
  });

  it("has an ILIAS team's page for each member", async () => {
    const team = under('class/Team 7', { 'Alpha_A_aa1_61/sum.s': SUM, 'Beta_B_bb2_62/max.s': MAX });
    const { read } = await handBack(team, { feedback: 'f.zip' });
    expect(Object.keys(unzipSync(read('f.zip')))).toEqual([
      'multi_feedback_rvlab/Alpha_A_aa1_61/rvlab-feedback.html',
      'multi_feedback_rvlab/Beta_B_bb2_62/rvlab-feedback.html',
    ]);
  });
});

describe('rvlab grade', () => {
  const grade = (cwd, ...args) => rvlab(['grade', '--course', 'course/rvlab.course.json', ...args], { cwd });

  it('can be run again, and overwrites nothing of anyone else', { tags: ['long'] }, () => {
    const sheet = 'Identifier,Name,Grade,Maximum\nParticipant 31,Zoë Alpha,,8.50\n';
    const cwd = folderWith({ ...COURSE, ...MOODLE, 'w.csv': sheet, 'mine.zip': zipOf(BOTH) });
    const withSheet = (...args) => grade(cwd, 'class', '--worksheet', 'w.csv', ...args);
    withSheet('--feedback', 'class/f.zip');
    const again = withSheet('--feedback', 'class/f.zip', '--json');
    expect(JSON.parse(again.stdout).map(({ id }) => id)).toEqual(['32', '33', '34', '31']);
    expect(again.stderr).toContain('Wrote w-filled-2.csv, with points in 1 of 1 row.');
    const refusals = [
      ['--csv', 'w.csv'],
      ['--filled', 'w-filled.csv'],
      ['--feedback', 'mine.zip'],
    ].map((args) => withSheet(...args));
    expect(refusals.map(({ status, stderr }) => `${status} ${stderr}`)).toEqual([
      '2 rvlab: --worksheet and --csv need a file each.\n',
      '2 rvlab: Writing the filled worksheet would overwrite w-filled.csv. Name another file.\n',
      '2 rvlab: Writing the feedback zip would overwrite mine.zip. Name another file.\n',
    ]);
  });

  it("writes Gradescope's results for a folder, whatever it holds", () => {
    const cwd = folderWith({ ...COURSE, 'submission/a/sum.s': WRONG_SUM, 'submission/b/max.s': MAX });
    expect(grade(cwd, 'submission', '--gradescope', 'results.json').status).toBe(1);
    expect(JSON.parse(readFileSync(join(cwd, 'results.json'), 'utf8'))).toMatchObject({
      score: 6,
      extra_data: { status: 'graded' },
      tests: [
        { name: 'The sum', score: 0, max_score: 2.5, output: expect.stringMatching(/Fails: [^]*12/) },
        { name: 'The max', score: 6, max_score: 6 },
      ],
    });
  });
});
