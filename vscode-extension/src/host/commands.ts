import * as vscode from "vscode";
import type { CodeLens } from "vscode-languageclient/node";
import type { CommandArgument, RunReference, RunTitle } from "../shared/protocol";
import { messageOf } from "../shared/text";
import { activeNetEditor } from "./active-net";
import { plainText } from "./plain-text";
import { chooseOne, Runner } from "./runner";
import { RUN_COMMAND, SHOW_RUN_COMMAND, type Server } from "./server";
import type { Views } from "./views";

/**
 * Registers what lenses and the palette call. The client library takes the names of the server's
 * commands for itself, so those of the palette start with `tinalens.editor`.
 */
export function registerCommands(server: Server, views: Views): vscode.Disposable {
  const runner = new Runner(server, views);
  const onWholeNet = (command: string) => () => runner.run(command, { uri: activeUri() });
  const likeLens = (command: string, lensCommand: string) => async () => {
    const uri = activeUri();
    const lenses = await lensTargets(server, uri, lensCommand);
    const argument = lenses.length > 0 ? (await chooseOne(lenses, "Which one?"))?.argument : { uri };
    if (argument) await runner.run(command, argument);
  };

  const commands: Record<string, (...parameters: never[]) => unknown> = {
    [RUN_COMMAND]: (command: string, argument: CommandArgument) => runner.run(command, argument),
    [SHOW_RUN_COMMAND]: (reference: RunReference) => {
      runner.showRun(reference);
    },
    "tinalens.editor.stateClasses": onWholeNet("tinalens.stateClasses"),
    "tinalens.editor.productWith": onWholeNet("tinalens.product"),
    "tinalens.editor.diagnose": onWholeNet("tinalens.diagnose"),
    "tinalens.editor.check": onWholeNet("tinalens.check"),
    "tinalens.editor.product": likeLens("tinalens.product", "tinalens.product"),
    "tinalens.editor.twin": likeLens("tinalens.twin", "tinalens.twin"),
    "tinalens.editor.sensors": likeLens("tinalens.sensors", "tinalens.twin"),
    "tinalens.editor.declareFault": async () => {
      const uri = activeUri();
      const [suggested] = await lensTargets(server, uri, "tinalens.declareFault");
      const label = await vscode.window.showInputBox({ prompt: "The label of the fault", value: suggested?.title });
      if (label) await runner.run("tinalens.declareFault", { uri, label });
    },
    "tinalens.editor.showRun": () => {
      const runs = runsOfDiagnostics(activeEditor().document.uri);
      return runs.length > 0 ? runner.chooseRun(activeUri(), runs) : runner.checkAndShowRun(activeUri());
    },
    "tinalens.editor.showNet": () => {
      views.showNet(activeEditor());
    },
    "tinalens.editor.restartServer": () => server.restart(),
  };

  return vscode.Disposable.from(
    ...Object.entries(commands).map(([name, command]) =>
      vscode.commands.registerCommand(name, async (...parameters: never[]) => {
        try {
          await command(...parameters);
        } catch (error) {
          void vscode.window.showErrorMessage(plainText(messageOf(error)));
        }
      }),
    ),
  );
}

function activeEditor(): vscode.TextEditor {
  const editor = activeNetEditor();
  if (!editor) throw new Error("Open a .net or .tpn file first.");
  return editor;
}

function activeUri(): string {
  return activeEditor().document.uri.toString();
}

/** The files, faults or labels on which the document's lenses offer `wanted`. */
async function lensTargets(
  server: Server,
  uri: string,
  wanted: string,
): Promise<{ title: string; argument: CommandArgument }[]> {
  const lenses = await server.request<CodeLens[] | null>("textDocument/codeLens", { textDocument: { uri } });
  return (lenses ?? []).flatMap(({ command }) => {
    const parameters: unknown[] = command?.arguments ?? [];
    const call = command?.command === RUN_COMMAND ? parameters : [command?.command, ...parameters];
    const [name, argument] = call as [string | undefined, CommandArgument];
    if (name !== wanted) return [];
    const title = argument.file ?? argument.pattern ?? argument.label ?? argument.faults?.join(", ");
    return title ? [{ title, argument }] : [];
  });
}

function runsOfDiagnostics(uri: vscode.Uri): RunTitle[] {
  const runs = new Map<RunTitle["run"], RunTitle>();
  for (const diagnostic of vscode.languages.getDiagnostics(uri)) {
    const run = (diagnostic as { data?: Partial<RunReference> }).data?.run;
    if (run !== undefined && !runs.has(run)) runs.set(run, { run, title: diagnostic.message });
  }
  return [...runs.values()];
}
