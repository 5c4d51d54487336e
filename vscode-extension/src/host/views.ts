import * as vscode from "vscode";
import type { Net, Position, RunReference } from "../shared/protocol";
import { askExportTarget, fileName } from "./file-pickers";
import { Panel, type Content } from "./panel";
import { LANGUAGE, type Server } from "./server";

type Recompute = () => PromiseLike<unknown>;

/** The open views. A title names one tab for each file, whose content a new result replaces. */
export class Views {
  private readonly panels = new Map<string, Panel>();
  private readonly cursors = new WeakMap<vscode.TextDocument, Position>();
  private readonly assets: vscode.Uri;

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    this.assets = vscode.Uri.joinPath(context.extensionUri, "dist");
    // Any net can be part of another through a product or a script, so all views hear of all changes.
    context.subscriptions.push(
      server.onStatus(() => {
        for (const panel of this.panels.values()) panel.refresh();
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document.languageId !== LANGUAGE || contentChanges.length === 0) return;
        for (const panel of this.panels.values()) {
          panel.clearHighlights();
          panel.refresh();
        }
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        this.moveCursor(textEditor);
      }),
      // The numbers of graphs and runs would mean something else to the next server.
      server.onStop(() => {
        for (const panel of this.panels.values()) if (panel.content.kind !== "net") panel.tab.dispose();
      }),
    );
  }

  showGraph(source: vscode.Uri, name: string, graph: number, recompute: Recompute): void {
    const request = <Result>(method: string, parameters: object) =>
      this.server.request<Result>(`tinalens/${method}`, { ...parameters, graph });
    this.show({
      kind: "graph",
      title: `${name}: ${fileName(source)}`,
      source,
      handlers: {
        recompute,
        graphPage: (page) => request("graphPage", page),
        graphSearch: (search) => request("graphSearch", search),
        graphExport: async (format) => {
          const target = await askExportTarget(source, format);
          if (!target) return;
          await vscode.window.withProgress(
            { location: vscode.ProgressLocation.Notification, title: "Exporting the graph" },
            () => request("graphExport", { format, target: target.toString() }),
          );
        },
      },
      // This fails only when the server has stopped, which frees the graph as well.
      release: () => void request("graphClose", {}).catch(() => undefined),
    });
  }

  showRun(reference: RunReference, recompute: Recompute): void {
    const source = vscode.Uri.parse(reference.uri);
    this.show({
      kind: "witness",
      title: `Witness: ${fileName(source)}`,
      source,
      handlers: { recompute, run: () => this.server.request("tinalens/run", reference) },
    });
  }

  showNet(editor: vscode.TextEditor): void {
    const source = editor.document.uri;
    const content: Content = {
      kind: "net",
      title: `Net: ${fileName(source)}`,
      source,
      handlers: {
        net: async () => {
          const around = this.cursors.get(await vscode.workspace.openTextDocument(source));
          const net = await this.server.request<Net>("tinalens/net", { uri: source.toString(), around });
          content.followsCursor = net.omitted > 0;
          return { net, cursor: { uri: source.toString(), line: around?.line ?? 0 } };
        },
      },
    };
    this.moveCursor(editor);
    this.show(content);
  }

  private moveCursor({ document, selection }: vscode.TextEditor): void {
    const previous = this.cursors.get(document);
    const { line, character } = selection.active;
    this.cursors.set(document, { line, character });
    if (previous?.line === line) return;
    for (const panel of this.panels.values()) if (panel.content.followsCursor) panel.refresh();
  }

  private show(content: Content): void {
    const key = `${content.title} ${content.source.toString()}`;
    const existing = this.panels.get(key);
    if (existing) {
      existing.replace(content);
      return;
    }
    const panel = new Panel(this.assets, this.columnBesideSource(), content);
    this.panels.set(key, panel);
    panel.tab.onDidDispose(() => this.panels.delete(key));
  }

  private columnBesideSource(): vscode.ViewColumn {
    const sourceColumn = vscode.window.activeTextEditor?.viewColumn;
    const columns = [...this.panels.values()].map(({ tab }) => tab.viewColumn);
    return columns.find((column) => column !== sourceColumn) ?? vscode.ViewColumn.Beside;
  }
}
