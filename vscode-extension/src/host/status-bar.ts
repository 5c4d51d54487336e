import * as vscode from "vscode";
import type { Status } from "../shared/protocol";
import { shorten } from "../shared/text";
import { activeEditor, keyOf } from "./documents";
import { plainText } from "./plain-text";
import type { Server } from "./server";

/** Several verdicts would crowd out the rest of the bar. The tooltip has them all. */
const MOST_CHARACTERS = 60;

const ICONS: Record<Status["state"], string> = {
  unchecked: "circle-large-outline",
  running: "sync~spin",
  passed: "pass",
  failed: "warning",
  inconclusive: "question",
  broken: "error",
};

/** Shows the verdict on the active net, or the check that is running. */
export function createStatusBar(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  item.name = "tinalens";
  item.command = "tinalens.editor.check";
  const statuses = new Map<string, Status>();

  function update(): void {
    const status = statuses.get(activeEditor()?.document.uri.toString() ?? "");
    if (!status || status.foreign) {
      item.hide();
      return;
    }
    item.text = `$(${status.warning ? "warning" : ICONS[status.state]}) ${plainText(shorten(status.text, MOST_CHARACTERS))}`;
    item.tooltip = `${plainText(status.text)}\n\nClick to run the checks of this file.`;
    item.backgroundColor =
      status.state === "failed" ? new vscode.ThemeColor("statusBarItem.warningBackground") : undefined;
    item.show();
  }

  return vscode.Disposable.from(
    item,
    server.onStatus((status) => {
      statuses.set(keyOf(status.uri), status);
      update();
    }),
    server.onStop(() => {
      statuses.clear();
      update();
    }),
    vscode.window.onDidChangeActiveTextEditor(update),
    vscode.window.onDidChangeVisibleTextEditors(update),
    vscode.workspace.onDidCloseTextDocument((document) => statuses.delete(document.uri.toString())),
  );
}
