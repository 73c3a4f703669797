import {
  Disposable,
  OverviewRulerLane,
  Range,
  type TextEditorDecorationType,
  ThemeColor,
  window,
  workspace,
} from 'vscode';
import type { Explanation, Stretch } from '../../analysis/findings/trail-step';
import { pathKey } from '../../host/disk';
import { pathOf } from '../documents';

type Marked = Partial<Explanation>;

const bar = (colour: string): TextEditorDecorationType =>
  window.createTextEditorDecorationType({
    isWholeLine: true,
    borderWidth: '0 0 0 3px',
    borderStyle: 'solid',
    borderColor: new ThemeColor(colour),
    overviewRulerColor: new ThemeColor(colour),
    overviewRulerLane: OverviewRulerLane.Left,
  });

const linesOf = (places: readonly Marked[]): Stretch[] =>
  places.map(({ file = '', line = 0 }) => ({ file, from: line, to: line }));

/** A red bar beside a cause, and a blue one along the way that was taken. A symptom gets none. An edit ends them. */
export class LineMarks implements Disposable {
  private marked: readonly Marked[] = [];
  private readonly kinds: readonly [TextEditorDecorationType, (one: Marked) => readonly Stretch[]][] = [
    [bar('editorError.foreground'), (one) => (one.basis === 'cause' ? linesOf([one, ...(one.alsoAt ?? [])]) : [])],
    [bar('editorInfo.foreground'), ({ path = [] }) => path],
  ];
  private readonly listeners = Disposable.from(
    window.onDidChangeVisibleTextEditors(() => this.show(this.marked)),
    workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      const isElsewhere = ({ file = '' }: Marked): boolean => pathKey(file) !== pathKey(pathOf(document.uri));
      if (contentChanges.length > 0 && !this.marked.every(isElsewhere)) this.show(this.marked.filter(isElsewhere));
    }),
  );

  show(marked: readonly Marked[]): void {
    this.marked = marked;
    for (const editor of window.visibleTextEditors)
      for (const [type, stretchesOf] of this.kinds) {
        const here = marked
          .flatMap(stretchesOf)
          .filter(({ file, from }) => from > 0 && pathKey(file) === pathKey(pathOf(editor.document.uri)));
        editor.setDecorations(
          type,
          here.map(({ from, to }) => new Range(from - 1, 0, to - 1, 0)),
        );
      }
  }

  dispose(): void {
    for (const part of [this.listeners, ...this.kinds.map(([type]) => type)]) part.dispose();
  }
}
