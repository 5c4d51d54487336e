import * as vscode from "vscode";
import type { Highlight } from "../../shared/messages";
import { keyOf } from "../documents";

/** Marks the source lines of what is selected in a view, without taking the focus from it. */
export class Highlighter {
  private readonly decoration = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor("editor.wordHighlightStrongBackground"),
    outline: "1px dashed",
    outlineColor: new vscode.ThemeColor("contrastActiveBorder"),
    overviewRulerColor: new vscode.ThemeColor("editorOverviewRuler.wordHighlightStrongForeground"),
    after: { margin: "0 0 0 2em", fontStyle: "italic", color: new vscode.ThemeColor("editorCodeLens.foreground") },
  });

  async show(highlights: Highlight[], viewColumn: vscode.ViewColumn | undefined): Promise<void> {
    const first = highlights[0];
    if (first && !vscode.window.visibleTextEditors.some((editor) => highlightsIn(editor, highlights).length > 0)) {
      await vscode.window.showTextDocument(vscode.Uri.parse(first.location.uri), {
        viewColumn: viewColumn === vscode.ViewColumn.One ? vscode.ViewColumn.Two : vscode.ViewColumn.One,
        preserveFocus: true,
        preview: false,
      });
    }
    for (const editor of vscode.window.visibleTextEditors) {
      const lines = decorateLines(highlightsIn(editor, highlights));
      editor.setDecorations(this.decoration, lines);
      if (lines[0]) editor.revealRange(lines[0].range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    }
  }

  dispose(): void {
    this.decoration.dispose();
  }
}

function highlightsIn(editor: vscode.TextEditor, highlights: Highlight[]): Highlight[] {
  const uri = editor.document.uri.toString();
  return highlights.filter(({ location }) => keyOf(location.uri) === uri);
}

function decorateLines(highlights: Highlight[]): vscode.DecorationOptions[] {
  const notesByLine = new Map<number, Set<string>>();
  for (const { location, note } of highlights) {
    const { line } = location.range.start;
    const notes = notesByLine.get(line) ?? new Set();
    notesByLine.set(line, note ? notes.add(note) : notes);
  }
  return [...notesByLine].map(([line, notes]) => ({
    range: new vscode.Range(line, 0, line, 0),
    renderOptions: { after: { contentText: [...notes].join(", ") } },
  }));
}
