import { basename } from '#host/paths';
import { type Disposable, Range, Uri, ViewColumn, type WebviewPanel, window, workspace } from 'vscode';
import { messageOf } from '../../base/support/user-error';
import type { Graded } from '../../course/grading/grade';
import { classPage } from '../../course/reports/class-page';
import { csv, type CsvStyle } from '../../course/reports/csv';
import { markup } from '../../course/reports/markup';
import { type LineLink, submissionPage } from '../../course/reports/submission-page';
import { OutputFile } from '../../host/output-file';
import { asNotification } from '../notifications';

/** A kernel may lie deep in archives, so its text is shown from memory. */
const SCHEME = 'rvlab-submission';

/** The `data-` attributes of what was clicked. */
interface Click {
  readonly action: 'class' | 'submission' | 'line' | 'csv';
  readonly index?: string;
  readonly source?: string;
  readonly line?: string;
  readonly style?: CsvStyle;
}

/** The pages of `grade --reports`, in an editor tab. */
export class GradesView implements Disposable {
  private panel?: WebviewPanel;
  private all: readonly Graded[] = [];
  private folder?: Uri;
  private wanted = 0;
  /** Counts the gradings, so that a file of an earlier one is not shown again from VS Code's cache. */
  private round = 0;
  private readonly texts = workspace.registerTextDocumentContentProvider(SCHEME, {
    provideTextDocumentContent: ({ query }) => {
      const [round, index, source] = JSON.parse(query) as [number, number, string];
      return round === this.round ? this.all.at(index)?.sources[source] : undefined;
    },
  });

  /** Fewer than `wanted` have been graded if the user has cancelled. */
  show(all: readonly Graded[], folder: Uri, wanted: number): void {
    [this.all, this.folder, this.wanted] = [all, folder, wanted];
    this.round++;
    if (!this.panel) {
      this.panel = window.createWebviewPanel('rvlab.grades', 'Grades', ViewColumn.Active, {
        enableScripts: true,
        enableFindWidget: true,
        retainContextWhenHidden: true,
        localResourceRoots: [],
      });
      this.panel.onDidDispose(() => (this.panel = undefined));
      this.panel.webview.onDidReceiveMessage((click: Click) =>
        this.follow(click).catch((error: unknown) => window.showErrorMessage(asNotification(messageOf(error)))),
      );
    }
    this.panel.reveal();
    void this.follow({ action: 'class' });
  }

  dispose(): void {
    this.panel?.dispose();
    this.texts.dispose();
  }

  private async follow({ action, index = '0', source = '', line = '1', style }: Click): Promise<void> {
    const graded = this.all.at(Number(index));
    if (!this.panel || !graded) return;
    if (action === 'csv') return this.saveCsv(style);
    if (action === 'line') {
      const uri = Uri.from({
        scheme: SCHEME,
        path: `/${graded.grade.submission}/${basename(source)}`,
        query: JSON.stringify([this.round, Number(index), source]),
      });
      const at = Math.max(0, Number(line) - 1);
      await window.showTextDocument(uri, { viewColumn: ViewColumn.Beside, selection: new Range(at, 0, at, 0) });
      return;
    }
    const toLine: LineLink = (text, key, number) =>
      markup`<a href="#" data-action="line" data-index="${index}" data-source="${key}" data-line="${number}">${text}</a>`;
    this.panel.webview.html =
      action === 'class'
        ? this.classPage()
        : submissionPage(graded, toLine, markup`<p><a href="#" data-action="class">← All submissions</a></p>`);
  }

  private classPage(): string {
    const grades = this.all.map(({ grade }) => grade);
    return classPage(
      grades,
      (grade) =>
        markup`<a href="#" data-action="submission" data-index="${grades.indexOf(grade)}">${grade.submission}</a>`,
      markup`${grades.length < this.wanted && markup`<p class="review">Grading was cancelled: these are only ${grades.length} of ${this.wanted}.</p>`}
<p><button data-action="csv" data-style="plain">Save as CSV</button> <button data-action="csv" data-style="german">Save for German Excel</button></p>`,
    );
  }

  private async saveCsv(style: CsvStyle | undefined): Promise<void> {
    const target = await window.showSaveDialog({
      defaultUri: this.folder && Uri.joinPath(this.folder, 'grades.csv'),
      filters: { CSV: ['csv'] },
    });
    if (target)
      new OutputFile(target.fsPath, 'the report').replace(
        csv(
          this.all.map(({ grade }) => grade),
          style,
        ),
      );
  }
}
