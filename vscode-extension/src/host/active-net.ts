import * as vscode from "vscode";
import { LANGUAGE } from "./server";

/** The editor of the net being worked on: the active one or, while a view has the focus, one beside it. */
export function activeNetEditor(): vscode.TextEditor | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const candidates = activeTextEditor ? [activeTextEditor] : visibleTextEditors;
  return candidates.find(({ document }) => document.languageId === LANGUAGE);
}
