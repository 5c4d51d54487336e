import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { ExecuteCommandRequest, LSPErrorCodes, ResponseError, WorkDoneProgress } from "vscode-languageclient/node";
import type { Origin } from "../shared/messages";
import type { CommandResult } from "../shared/protocol";
import { plainText } from "./plain-text";
import type { Server } from "./server";

/** A command that ends sooner than this shows no notification. */
const QUIET_MS = 400;
const INTERRUPTIONS: number[] = [LSPErrorCodes.RequestCancelled, LSPErrorCodes.ContentModified];

const TITLES: Record<string, string> = {
  "tinalens.stateClasses": "State classes",
  "tinalens.product": "Product",
  "tinalens.twin": "Twin",
  "tinalens.diagnose": "Diagnosability",
  "tinalens.sensors": "Sensors",
  "tinalens.check": "Checks",
  "tinalens.verify": "Formulas",
  "tinalens.latency": "Latency",
  "tinalens.invariants": "Invariants",
  "tinalens.monitor": "Log",
  "tinalens.encode": "Encoding",
};

/** What a command is called before it has a result. */
export function titleOf({ command }: Origin): string {
  return TITLES[command] ?? "tinalens";
}

/** Runs a server command under a notification with a Cancel button. Null if that or an edit stops it. */
export async function execute(server: Server, origin: Origin): Promise<CommandResult | null> {
  const { command, argument } = origin;
  const client = await server.clientOn(argument.uri);
  const workDoneToken = randomUUID();
  const cancellation = new vscode.CancellationTokenSource();
  let notification: vscode.Progress<{ message?: string }> | undefined;
  const reports = client.onProgress(WorkDoneProgress.type, workDoneToken, ({ message }) => {
    notification?.report({ message: message && plainText(message) });
  });
  const parameters = { command, arguments: [argument], workDoneToken };
  const request = client.sendRequest<CommandResult | null>(
    ExecuteCommandRequest.method,
    parameters,
    cancellation.token,
  );

  const timer = setTimeout(() => {
    const options = { location: vscode.ProgressLocation.Notification, title: titleOf(origin), cancellable: true };
    void vscode.window.withProgress(options, (progress, token) => {
      notification = progress;
      token.onCancellationRequested(() => {
        cancellation.cancel();
      });
      return Promise.allSettled([request]);
    });
  }, QUIET_MS);

  try {
    return await request;
  } catch (error) {
    if (error instanceof ResponseError && INTERRUPTIONS.includes(error.code)) return null;
    throw error;
  } finally {
    clearTimeout(timer);
    reports.dispose();
    cancellation.dispose();
  }
}
