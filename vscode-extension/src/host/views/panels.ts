import * as vscode from "vscode";
import type { ViewKind } from "../../shared/messages";
import { isServed, keyOf } from "../documents";
import type { Server } from "../server";
import { Panel, type Content } from "./panel";

/** The open views. There is one net view, and one tab for each other title and file. */
export class Panels {
  private readonly open = new Set<Panel>();
  private readonly assets: vscode.Uri;

  constructor(context: vscode.ExtensionContext, server: Server) {
    this.assets = vscode.Uri.joinPath(context.extensionUri, "dist");
    // Any net can be part of another through a product or a script, so all views hear of all changes.
    context.subscriptions.push(
      server.onStatus(() => {
        for (const panel of this.open) panel.refresh();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (!isServed(document) || contentChanges.length === 0) return;
        for (const panel of this.open) {
          panel.clearHighlights();
          panel.refresh();
        }
      }),
      // The numbers of graphs and runs would mean something else to the next server.
      server.onStop(() => {
        for (const panel of this.open) if (panel.kind !== "net") panel.tab.dispose();
      }),
    );
  }

  find(kind: ViewKind): Panel | undefined {
    return [...this.open].find((panel) => panel.kind === kind);
  }

  /** A view that is shown `aside` hides no other that has the focus, and leaves the focus where it is. */
  show(content: Content, aside = false): Panel {
    const existing = [...this.open].find((panel) => slotOf(panel.content) === slotOf(content));
    const wouldHide = existing?.tab.viewColumn === vscode.window.tabGroups.activeTabGroup.viewColumn;
    // A tab that moves becomes a preview, which the next file would close. A new tab does not.
    if (existing && !(aside && wouldHide)) {
      if (existing.content !== content) existing.replace(content);
      existing.tab.reveal(existing.tab.viewColumn, aside);
      return existing;
    }
    const place = { viewColumn: aside ? vscode.ViewColumn.Beside : this.columnBesideSource(), preserveFocus: aside };
    const viewType = `tinalens.${content.recipe().kind}`;
    const tab = vscode.window.createWebviewPanel(viewType, content.title, place, { retainContextWhenHidden: true });
    return this.adopt(tab, content);
  }

  /** Fills a tab that is new, or that VS Code has kept over a reload. It replaces any other in its slot. */
  adopt(tab: vscode.WebviewPanel, content: Content): Panel {
    const replaced = [...this.open].filter((other) => slotOf(other.content) === slotOf(content));
    const panel = new Panel(this.assets, tab, content);
    this.open.add(panel);
    tab.onDidDispose(() => this.open.delete(panel));
    for (const other of replaced) other.tab.dispose();
    return panel;
  }

  private columnBesideSource(): vscode.ViewColumn {
    const sourceColumn = vscode.window.activeTextEditor?.viewColumn;
    const columns = [...this.open].map(({ tab }) => tab.viewColumn);
    return columns.find((column) => column !== sourceColumn) ?? vscode.ViewColumn.Beside;
  }
}

function slotOf({ title, source, recipe }: Content): string {
  return recipe().kind === "net" ? "net" : `${title} ${keyOf(source)}`;
}
