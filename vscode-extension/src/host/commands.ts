import * as vscode from "vscode";
import type { CodeLens } from "vscode-languageclient/node";
import type { Origin } from "../shared/messages";
import type { FaultChoice, RunReference, RunTitle, StepRequest } from "../shared/protocol";
import { messageOf } from "../shared/text";
import { activeEditor, isNet, isServed } from "./documents";
import { askOtherNet, chooseOne } from "./pickers";
import { plainText } from "./plain-text";
import type { Reports } from "./reports";
import { checksOf, Runner } from "./runner";
import { RUN_COMMAND, SHOW_RUN_COMMAND, STEP_COMMAND, type Server } from "./server";
import type { Views } from "./views";

type Argument = Origin["argument"];

/**
 * Registers what lenses and the palette call. The client library takes the names of the server's
 * commands for itself, so those of the palette start with `tinalens.editor`.
 */
export function registerCommands(server: Server, views: Views, reports: Reports): vscode.Disposable {
  const runner = new Runner(server, views, reports);
  const onWholeFile = (command: string) => () => runner.run({ command, argument: { uri: activeUri() } });
  const likeLens = (command: string, lensCommand: string) => async () => {
    const uri = activeUri();
    const lenses = await lensTargets(server, uri, lensCommand);
    const argument = lenses.length > 0 ? (await chooseOne(lenses, "Which one?"))?.argument : { uri };
    if (argument) await runner.run({ command, argument });
  };

  const commands: Record<string, (...parameters: never[]) => unknown> = {
    [RUN_COMMAND]: (command: string, argument: Argument) => runner.run({ command, argument }),
    [SHOW_RUN_COMMAND]: ({ uri, run }: RunReference) => views.witnesses.show(checksOf(uri), run),
    [STEP_COMMAND]: (request: StepRequest) => views.net.step(request),
    "tinalens.editor.stateClasses": onWholeFile("tinalens.stateClasses"),
    "tinalens.editor.productWith": onWholeFile("tinalens.product"),
    "tinalens.editor.diagnose": onWholeFile("tinalens.diagnose"),
    "tinalens.editor.check": onWholeFile("tinalens.check"),
    "tinalens.editor.verify": onWholeFile("tinalens.verify"),
    "tinalens.editor.latency": onWholeFile("tinalens.latency"),
    "tinalens.editor.invariants": onWholeFile("tinalens.invariants"),
    "tinalens.editor.monitor": onWholeFile("tinalens.monitor"),
    "tinalens.editor.product": likeLens("tinalens.product", "tinalens.product"),
    "tinalens.editor.encode": likeLens("tinalens.encode", "tinalens.product"),
    "tinalens.editor.twin": likeLens("tinalens.twin", "tinalens.twin"),
    "tinalens.editor.sensors": likeLens("tinalens.sensors", "tinalens.twin"),
    "tinalens.editor.declareFault": async () => {
      const uri = activeUri(isNet);
      await runner.declareFault(uri, await server.request<FaultChoice[]>("tinalens/faultChoices", { uri }));
    },
    "tinalens.editor.showRun": () => runner.showRunOfChecks(activeUri(), runsOfDiagnostics(activeUri())),
    "tinalens.editor.showNet": () => views.net.show(activeUri(isNet)),
    "tinalens.editor.step": () => views.net.step({ uri: activeUri(isNet) }),
    "tinalens.editor.stepProduct": async () => {
      const uri = activeUri(isNet);
      const other = await askOtherNet(uri);
      if (other) await views.net.step({ uri, other: other.toString() });
    },
    "tinalens.editor.loadScenario": () => views.net.loadScenario(activeUri(isNet)),
    "tinalens.editor.showLog": () => showLog(server, reports),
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

function activeUri(isWanted = isServed): string {
  const editor = activeEditor(isWanted);
  if (!editor) throw new Error("Open a net first: a .net, .tpn, .ndr or .pnml file.");
  return editor.document.uri.toString();
}

async function showLog(server: Server, reports: Reports): Promise<void> {
  const { lines } = await server.request<{ lines: string[] }>("tinalens/log", {});
  await reports.show("tinalens log", lines);
  const settings = vscode.workspace.getConfiguration("tinalens");
  if (settings.get("log") !== "off") return;
  const advice = "The log is off. Turn it on, do again what went wrong, and show the log once more.";
  void vscode.window.showInformationMessage(advice, "Turn on").then(async (pressed) => {
    if (pressed) await settings.update("log", "debug", vscode.ConfigurationTarget.Global);
  });
}

/** The files or faults on which the document's lenses offer `wanted`. */
async function lensTargets(
  server: Server,
  uri: string,
  wanted: string,
): Promise<{ title: string; argument: Argument }[]> {
  const lenses = await server.request<CodeLens[] | null>("textDocument/codeLens", { textDocument: { uri } });
  return (lenses ?? []).flatMap(({ command }) => {
    const parameters: unknown[] = command?.arguments ?? [];
    const call = command?.command === RUN_COMMAND ? parameters : [command?.command, ...parameters];
    const [name, argument] = call as [string | undefined, Argument];
    if (name !== wanted) return [];
    const title = argument.file ?? argument.pattern ?? argument.faults?.join(", ");
    return title ? [{ title, argument }] : [];
  });
}

function runsOfDiagnostics(uri: string): RunTitle[] {
  const runs = new Map<RunTitle["run"], RunTitle>();
  for (const diagnostic of vscode.languages.getDiagnostics(vscode.Uri.parse(uri))) {
    const run = (diagnostic as { data?: Partial<RunReference> }).data?.run;
    if (run !== undefined && !runs.has(run)) runs.set(run, { run, title: diagnostic.message });
  }
  return [...runs.values()];
}
