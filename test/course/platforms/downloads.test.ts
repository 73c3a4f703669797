import { describe, expect, it } from 'vitest';
import { under, zipOf } from '../../support/submissions';
import { gradedIn, MAX, SUM, WRONG_SUM } from './class';

const BOTH = { 'sum.s': SUM, 'max.s': MAX };

async function rowsOf(files, ...paths) {
  const { graded } = await gradedIn(files, ...paths);
  return graded.map(
    ({ grade }) => `${grade.submission} | ${grade.id} | ${grade.error ?? `${grade.status} ${grade.total}`}`,
  );
}

const DOWNLOADS = {
  Canvas: [
    {
      'alphaa_11_501_sum.s': '.include "my_add.inc"',
      'alphaa_11_507_my_add.inc': SUM,
      'alphaa_11_502_max.s': MAX,
      'bétab_LATE_12_503_sum-1.s': SUM,
      'bétab_LATE_12_504_max-2.zip': zipOf({ 'max.s': MAX }),
      'team7_13_text.html': '',
    },
    [
      'alphaa_11 | 11 | graded 8.5',
      'bétab_LATE_12 | 12 | graded 8.5',
      'team7_13 | 13 | It has no assembly files, only text.html.',
    ],
  ],
  'anonymous Canvas': [
    { anon_aB3xY_501_sum: '', 'anon_aB3xY_502_max.s': MAX, 'LATE_anon_q7r8s_503_sum.s': SUM },
    ['anon_aB3xY | aB3xY | graded 6', 'LATE_anon_q7r8s | q7r8s | graded 2.5'],
  ],
  'Moodle without folders': [
    {
      'A Alpha_31_assignsubmission_file_sum.s': SUM,
      'A Alpha_31_assignsubmission_file_max.s': MAX,
      'A Alpha_31_assignsubmission_onlinetext_onlinetext.html': '',
      'A Alpha_32_assignsubmission_file_max.s': MAX,
    },
    ['A Alpha_31 | 31 | graded 8.5', 'A Alpha_32 | 32 | graded 6'],
  ],
  'Moodle with a zip for each task, and online text': [
    {
      'A Alpha_41_assignsubmission_file/sum.zip': zipOf({ 'sum.s': SUM }),
      'A Alpha_41_assignsubmission_file/max.zip': zipOf({ 'max.s': MAX }),
      'A Alpha_41_assignsubmission_onlinetext/onlinetext.html': '',
      ...under('B Beta_42_assignsubmission_file_', BOTH),
    },
    ['A Alpha_41 | 41 | graded 8.5', 'B Beta_42 | 42 | graded 8.5'],
  ],
  'ILIAS with teams': [
    under('Exercise 1/Abgaben', {
      'Team 7/Alpha_A_aa1_61/sum.s': SUM,
      'Team 7/Beta_B_bb2_62/max.s': MAX,
      ...under('Team 8/Gamma_C_cc3_63', BOTH),
      'Team 8/Delta_D_d_4_64/sum.s': `${SUM}\nnop`,
    }),
    ['Team 7 | 7 | graded 8.5', 'Team 8 | 8 | review 8.5'],
  ],
  'ILIAS with one student': [
    under('Sheet 1/Submissions/Alpha_A_aa1_61', {
      'sum.zip': zipOf({ 'sum.s': WRONG_SUM }),
      'max.zip': zipOf({ 'max.s': MAX }),
    }),
    ['Alpha_A_aa1_61 | 61 | graded 6'],
  ],
};

describe.each(Object.entries(DOWNLOADS))('a download from %s', (_, [files, rows]) => {
  it('has one row for each owner, as a zip or a folder', async () => {
    expect(await rowsOf({ 'class.zip': zipOf(files) }, 'class.zip')).toEqual(rows);
    expect(await rowsOf(under('class', { ...files, 'points.csv': '' }), 'class')).toEqual(rows);
  });
});

it("a download's files may be named one by one", async () => {
  const [files, rows] = DOWNLOADS['Moodle without folders'];
  const named = under('class', files);
  expect(await rowsOf(named, ...Object.keys(named))).toEqual(rows);
});

it('what else lies in a download gets a row of its own', async () => {
  const files = { ...DOWNLOADS['Moodle without folders'][0], 'by mail.zip': zipOf(BOTH) };
  expect((await rowsOf(under('class', files), 'class')).at(-1)).toBe('by mail | undefined | graded 8.5');
});

it.each([
  [['sheet_1_4711_alice.zip', 'sheet_1_4712_bob.zip']],
  [['alice_2024_12_21.zip', 'bob_2024_12_21.zip']],
  [['alice_20240721_120000_final.zip', 'bob_20240722_130000_final.zip']],
  [['team_a_sheet_1/a.zip', 'team_b_sheet_1/a.zip']],
  [['os_tutor_ann_1/a.zip', 'os_tutor_ann_1/b.zip', 'os_tutor_bob_2/c.zip', 'os_tutor_bob_2/d.zip']],
])("people's own numbers are no ids: %j", async (names) => {
  const files = Object.fromEntries(names.map((name) => [`class/${name}`, zipOf(BOTH)]));
  expect(await rowsOf(files, 'class')).toEqual(names.map(() => expect.stringMatching(/\| undefined \| graded 8.5$/)));
});

it('a zip that is compressed with bzip2 is not called damaged', async () => {
  const zip = Buffer.from(zipOf({ 'sum.s': SUM }));
  zip[8] = zip[zip.indexOf('PK\x01\x02') + 10] = 12;
  expect(await rowsOf({ 'a.zip': zip }, 'a.zip')).toEqual([
    'a | undefined | The zip cannot be read: sum.s is compressed with bzip2, and only Deflate is read. Unpack it into a folder of its own, and grade again.',
  ]);
});
