import type * as vscode from "vscode";
import { registerCommands } from "./commands";
import { Server } from "./server";
import { createStatusBar } from "./status-bar";
import { Views } from "./views";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  server = new Server(context);
  context.subscriptions.push(createStatusBar(server), registerCommands(server, new Views(context, server)));
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
