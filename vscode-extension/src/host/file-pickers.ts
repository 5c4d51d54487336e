import path from "node:path";
import * as vscode from "vscode";
import { plainText } from "./plain-text";
import { LANGUAGE } from "./server";

const NET_ENDINGS = ["net", "tpn", "ndr", "pnml"];
const MOST_NETS_LISTED = 2000;

/** Offers the open nets and those of the workspace, neighbours of `source` first, or any file. */
export async function askOtherNet(source: vscode.Uri): Promise<vscode.Uri | undefined> {
  const found = await vscode.workspace.findFiles(`**/*.{${NET_ENDINGS.join(",")}}`, undefined, MOST_NETS_LISTED);
  const open = vscode.workspace.textDocuments
    .filter(({ languageId, uri }) => languageId === LANGUAGE && uri.scheme === "file")
    .map(({ uri }) => uri);
  const folderOf = (uri: vscode.Uri) => vscode.Uri.joinPath(uri, "..");
  const distance = (uri: vscode.Uri) =>
    uri.path === source.path ? 2 : Number(folderOf(uri).path !== folderOf(source).path);
  const nets = [...new Map([...open, ...found].map((uri) => [uri.toString(), uri])).values()]
    .sort((left, right) => distance(left) - distance(right) || left.path.localeCompare(right.path))
    .map((uri) => ({ label: plainText(vscode.workspace.asRelativePath(uri)), uri }));

  const browse = { label: "$(folder-opened) Browse…", alwaysShow: true, uri: undefined };
  const choice = await vscode.window.showQuickPick([...nets, browse], {
    placeHolder: `Compute the product of ${fileName(source)} with…`,
  });
  if (choice !== browse) return choice?.uri;
  const browsed = await vscode.window.showOpenDialog({ defaultUri: folderOf(source), filters: { Nets: NET_ENDINGS } });
  return browsed?.[0];
}

export function askExportTarget(source: vscode.Uri, ending: string): Thenable<vscode.Uri | undefined> {
  const name = `${path.posix.parse(source.path).name}.${ending}`;
  return vscode.window.showSaveDialog({
    defaultUri: source.scheme === "file" ? vscode.Uri.joinPath(source, "..", name) : undefined,
    filters: { [ending.toUpperCase()]: [ending] },
  });
}

export function fileName(uri: vscode.Uri): string {
  return path.posix.basename(uri.path);
}
