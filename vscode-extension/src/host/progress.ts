import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import {
  ExecuteCommandRequest,
  LSPErrorCodes,
  ResponseError,
  WorkDoneProgress,
  type LanguageClient,
} from "vscode-languageclient/node";
import type { CommandArgument } from "../shared/protocol";
import { plainText } from "./plain-text";

/** A command that ends sooner than this shows no notification. */
const QUIET_MS = 400;
const INTERRUPTIONS: number[] = [LSPErrorCodes.RequestCancelled, LSPErrorCodes.ContentModified];

/** Runs a server command under a notification with a Cancel button. Null if that or an edit stops it. */
export async function executeWithProgress(
  client: LanguageClient,
  title: string,
  command: string,
  argument: CommandArgument,
): Promise<unknown> {
  const workDoneToken = randomUUID();
  const cancellation = new vscode.CancellationTokenSource();
  let notification: vscode.Progress<{ message?: string }> | undefined;
  const reports = client.onProgress(WorkDoneProgress.type, workDoneToken, ({ message }) => {
    notification?.report({ message: message && plainText(message) });
  });
  const parameters = { command, arguments: [argument], workDoneToken };
  const request: Promise<unknown> = client.sendRequest(ExecuteCommandRequest.type, parameters, cancellation.token);

  const timer = setTimeout(() => {
    const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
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
