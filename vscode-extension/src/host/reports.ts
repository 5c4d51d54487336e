import * as vscode from "vscode";

const SCHEME = "tinalens-report";

/** Shows lines of plain text as a document that cannot be edited, and asks nothing when it closes. */
export class Reports implements vscode.TextDocumentContentProvider {
  private readonly texts = new Map<string, string>();
  private readonly changeEmitter = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changeEmitter.event;

  constructor(context: vscode.ExtensionContext) {
    context.subscriptions.push(
      vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => this.texts.delete(uri.toString())),
    );
  }

  async show(title: string, lines: string[]): Promise<void> {
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `${title}.txt` });
    this.texts.set(uri.toString(), `${lines.join("\n")}\n`);
    this.changeEmitter.fire(uri);
    await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside });
  }

  provideTextDocumentContent(uri: vscode.Uri): string {
    return this.texts.get(uri.toString()) ?? "This report was not kept. Run its command again.\n";
  }
}
