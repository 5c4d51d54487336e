import * as vscode from "vscode";
import type { Location, Mark } from "../shared/protocol";
import { keyOf } from "./documents";

const COLOURS: Record<Mark["kind"], string> = {
  tokens: "textLink.foreground",
  ready: "charts.green",
  enabled: "editorInlayHint.foreground",
};

/** Shows a stepper's tokens and enabled transitions in the source. */
export class SourceMarks {
  private readonly decorations = Object.entries(COLOURS).map(([kind, colour]) => ({
    kind,
    type: vscode.window.createTextEditorDecorationType({
      after: {
        margin: "0 0 0 0.5em",
        color: new vscode.ThemeColor(colour),
        backgroundColor: new vscode.ThemeColor("editorInlayHint.background"),
        fontStyle: kind === "tokens" ? "normal" : "italic",
        fontWeight: kind === "enabled" ? "normal" : "bold",
      },
    }),
  }));

  show(marks: Mark[]): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const uri = editor.document.uri.toString();
      const here = marks.filter(
        (mark): mark is Mark<Location> => mark.location !== null && keyOf(mark.location.uri) === uri,
      );
      for (const { kind, type } of this.decorations) {
        editor.setDecorations(type, here.filter((mark) => mark.kind === kind).map(decorationOf));
      }
    }
  }

  dispose(): void {
    for (const { type } of this.decorations) type.dispose();
  }
}

function decorationOf({ location, text, kind }: Mark<Location>): vscode.DecorationOptions {
  const { line } = location.range.end;
  // The dates of a transition take many words, which would push the rest of its line away.
  const character = kind === "enabled" ? Number.MAX_SAFE_INTEGER : location.range.end.character;
  return { range: new vscode.Range(line, character, line, character), renderOptions: { after: { contentText: text } } };
}
