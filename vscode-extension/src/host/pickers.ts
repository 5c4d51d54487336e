// Questions to the user.

import path from "node:path";
import * as vscode from "vscode";
import { fileName, isNet } from "./documents";
import { checkOverwrite } from "./overwrite";
import { plainText } from "./plain-text";

const MOST_FILES_LISTED = 2000;

/** The endings of each kind of file that a command can ask for. */
const ENDINGS = {
  Nets: ["net", "tpn", "ndr", "pnml"],
  Scenarios: ["scn"],
  Logs: ["csv", "tsv", "log"],
};

export async function choose<Item extends { title: string; detail?: string }>(
  items: Item[],
  placeHolder: string,
): Promise<Item | undefined> {
  const entries = items.map((item) => ({
    label: plainText(item.title),
    description: plainText(item.detail ?? ""),
    item,
  }));
  return (await vscode.window.showQuickPick(entries, { placeHolder, matchOnDescription: true }))?.item;
}

/** Asks only where there is a choice. */
export async function chooseOne<Item extends { title: string }>(
  items: Item[],
  placeHolder: string,
): Promise<Item | undefined> {
  return items.length <= 1 ? items[0] : choose(items, placeHolder);
}

export function askOtherNet(net: string): Promise<vscode.Uri | undefined> {
  return askFile(net, "Nets", `The product of ${fileName(net)} with…`);
}

/** Offers the files of that kind in the workspace, neighbours of `net` first, or any other file. */
export async function askFile(
  net: string,
  kind: keyof typeof ENDINGS,
  placeHolder: string,
): Promise<vscode.Uri | undefined> {
  const source = vscode.Uri.parse(net);
  const found = await vscode.workspace.findFiles(`**/*.{${ENDINGS[kind].join(",")}}`, undefined, MOST_FILES_LISTED);
  const open = vscode.workspace.textDocuments
    .filter((document) => kind === "Nets" && isNet(document) && document.uri.scheme === "file")
    .map(({ uri }) => uri);
  const folderOf = (uri: vscode.Uri) => vscode.Uri.joinPath(uri, "..");
  const distance = (uri: vscode.Uri) =>
    uri.path === source.path ? 2 : Number(folderOf(uri).path !== folderOf(source).path);
  const files = [...new Map([...open, ...found].map((uri) => [uri.toString(), uri])).values()]
    .sort((left, right) => distance(left) - distance(right) || left.path.localeCompare(right.path))
    .map((uri) => ({ label: plainText(vscode.workspace.asRelativePath(uri)), uri }));

  const browse = { label: "$(folder-opened) Browse…", alwaysShow: true, uri: undefined };
  const choice = await vscode.window.showQuickPick([...files, browse], { placeHolder });
  if (choice !== browse) return choice?.uri;
  const browsed = await vscode.window.showOpenDialog({
    defaultUri: source.scheme === "file" ? folderOf(source) : undefined,
    filters: { [kind]: ENDINGS[kind], "All files": ["*"] },
  });
  return browsed?.[0];
}

export function askExportTarget(net: string, ending: string): Thenable<vscode.Uri | undefined> {
  const source = vscode.Uri.parse(net);
  const name = `${path.posix.parse(source.path).name}.${ending}`;
  return vscode.window.showSaveDialog({
    defaultUri: source.scheme === "file" ? vscode.Uri.joinPath(source, "..", name) : undefined,
    filters: { [ending.toUpperCase()]: [ending] },
  });
}

export async function saveAs(net: string, ending: string, text: string): Promise<void> {
  const target = await askExportTarget(net, ending);
  if (target?.scheme === "file") await checkOverwrite(target.fsPath);
  if (target) await vscode.workspace.fs.writeFile(target, Buffer.from(text));
}
