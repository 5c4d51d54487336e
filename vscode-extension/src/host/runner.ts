import * as vscode from "vscode";
import type { CheckResult, CommandArgument, Diagnosis, RunReference, RunTitle } from "../shared/protocol";
import { askOtherNet } from "./file-pickers";
import { plainText } from "./plain-text";
import { executeWithProgress } from "./progress";
import type { Server } from "./server";
import { summariseCheck, summariseDiagnosis } from "./summaries";
import type { Views } from "./views";

const TITLES: Record<string, string> = {
  "tinalens.stateClasses": "State classes",
  "tinalens.product": "Product",
  "tinalens.twin": "Twin",
  "tinalens.diagnose": "Diagnosability",
  "tinalens.sensors": "Sensors",
  "tinalens.check": "Checks",
};

/** Runs a server command and shows its result. */
export class Runner {
  constructor(
    private readonly server: Server,
    private readonly views: Views,
  ) {}

  async run(command: string, argument: CommandArgument): Promise<void> {
    const source = vscode.Uri.parse(argument.uri);
    if (command === "tinalens.product" && !argument.other && !argument.file) {
      const other = await askOtherNet(source);
      if (other) await this.run(command, { ...argument, other: other.toString() });
      return;
    }

    const result = await this.execute(command, argument);
    if (!result) return;
    switch (command) {
      case "tinalens.stateClasses":
      case "tinalens.product":
      case "tinalens.twin": {
        const { graph } = result as { graph: number };
        this.views.showGraph(source, TITLES[command] ?? command, graph, () => this.run(command, argument));
        break;
      }
      case "tinalens.diagnose": {
        const diagnosis = result as Diagnosis;
        if (diagnosis.runs.length !== 1) inform(summariseDiagnosis(diagnosis));
        await this.chooseRun(argument.uri, diagnosis.runs, () => this.run(command, argument));
        break;
      }
      case "tinalens.check":
        void this.offerRuns(argument.uri, result as CheckResult);
        break;
    }
  }

  showRun(reference: RunReference): void {
    this.views.showRun(reference, () => this.checkAndShowRun(reference.uri));
  }

  async checkAndShowRun(uri: string): Promise<void> {
    const result = (await this.execute("tinalens.check", { uri })) as CheckResult | null;
    if (result?.runs.length === 0) inform(`${summariseCheck(result)} There is no run to show.`);
    await this.chooseRun(uri, result?.runs ?? []);
  }

  async chooseRun(uri: string, runs: RunTitle[], recompute = () => this.checkAndShowRun(uri)): Promise<void> {
    const choice = await chooseOne(runs, "Show which run?");
    if (choice) this.views.showRun({ uri, run: choice.run }, recompute);
  }

  private async offerRuns(uri: string, result: CheckResult): Promise<void> {
    const buttons = result.runs.length > 0 ? ["Show witness"] : [];
    if (await vscode.window.showInformationMessage(summariseCheck(result), ...buttons)) {
      await this.chooseRun(uri, result.runs);
    }
  }

  private async execute(command: string, argument: CommandArgument): Promise<unknown> {
    // A view outlives the editor of its net, and the server works on open documents only.
    await vscode.workspace.openTextDocument(vscode.Uri.parse(argument.uri));
    return executeWithProgress(await this.server.client(), TITLES[command] ?? "tinalens", command, argument);
  }
}

/** Asks only where there is a choice. */
export async function chooseOne<Item extends { title: string }>(
  items: Item[],
  placeHolder: string,
): Promise<Item | undefined> {
  if (items.length <= 1) return items[0];
  const entries = items.map((item) => ({ label: plainText(item.title), item }));
  return (await vscode.window.showQuickPick(entries, { placeHolder }))?.item;
}

function inform(message: string): void {
  void vscode.window.showInformationMessage(plainText(message));
}
