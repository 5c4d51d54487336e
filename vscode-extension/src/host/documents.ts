// Which documents are ours.

import path from "node:path";
import * as vscode from "vscode";

const NET_LANGUAGES = ["tina-net", "tina-ndr"];
const FORMULA_LANGUAGE = "tina-ltl";

function selectorOf(languages: string[]): { scheme: string; language?: string; pattern?: string }[] {
  const named = ["file", "untitled"].flatMap((scheme) => languages.map((language) => ({ scheme, language })));
  // PNML goes by its ending, so that it can stay XML for the editor and for other extensions.
  return [...named, { scheme: "file", pattern: "**/*.[pP][nN][mM][lL]" }];
}

export const SERVED = selectorOf([...NET_LANGUAGES, FORMULA_LANGUAGE]);
const NETS = selectorOf(NET_LANGUAGES);

export function isServed(document: vscode.TextDocument): boolean {
  return vscode.languages.match(SERVED, document) > 0;
}

export function isNet(document: vscode.TextDocument): boolean {
  return vscode.languages.match(NETS, document) > 0;
}

/** The editor of the file being worked on: the active one or, while a view has the focus, one beside it. */
export function activeEditor(isWanted = isServed): vscode.TextEditor | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const candidates = activeTextEditor ? [activeTextEditor] : visibleTextEditors;
  return candidates.find(({ document }) => isWanted(document));
}

/** The server may spell a URI otherwise than VS Code does. */
export function keyOf(uri: string): string {
  return vscode.Uri.parse(uri).toString();
}

export function fileName(uri: string): string {
  return path.posix.basename(vscode.Uri.parse(uri).path);
}
