import * as vscode from "vscode";
import { registerCommands } from "./commands";
import { isServed } from "./documents";
import { Reports } from "./reports";
import { Server } from "./server";
import { createStatusBar } from "./status-bar";
import { Views } from "./views";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const created = (server = new Server(context));
  // Any XML file activates the extension, since PNML is XML. Only a file of ours starts the server.
  const serve = (document: vscode.TextDocument) => {
    if (isServed(document)) created.wake();
  };
  context.subscriptions.push(
    createStatusBar(server),
    registerCommands(server, new Views(context, server), new Reports(context)),
    vscode.workspace.onDidOpenTextDocument(serve),
  );
  vscode.workspace.textDocuments.forEach(serve);
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
