import * as vscode from "vscode";
import type { Origin } from "../shared/messages";
import type { CommandResult, FaultChoice, RunTitle } from "../shared/protocol";
import { fileName } from "./documents";
import { execute } from "./execute";
import { askFile, askOtherNet, choose, chooseOne } from "./pickers";
import { plainText } from "./plain-text";
import type { Reports } from "./reports";
import type { Server } from "./server";
import type { Views } from "./views";

const DETAILS = "Details";
const SHOW_RUN = "Show run";
const ENCODINGS = [
  { encoding: "iptpn", title: "IPTPN", detail: "any net, with forbid and permit relations" },
  { encoding: "composable", title: "Composable", detail: "a safe net, as a plain time Petri net" },
];

/** Runs a server command and shows its result, in the server's words. */
export class Runner {
  constructor(
    private readonly server: Server,
    private readonly views: Views,
    private readonly reports: Reports,
  ) {}

  async run(asked: Origin): Promise<void> {
    const origin = await completed(asked);
    const result = origin && (await execute(this.server, origin));
    if (!result) return;
    if (typeof result.graph === "number") {
      this.views.graphs.show(origin, result.graph);
    } else if (result.choices) {
      if (await this.declareFault(origin.argument.uri, result.choices)) await this.run(origin);
    } else if (origin.command === "tinalens.invariants") {
      await this.showDetails(origin, result);
    } else if (origin.command === "tinalens.check" || origin.command === "tinalens.sensors") {
      void this.announce(origin, result, result.runs);
    } else {
      // A witness says all that the verdict on one fault would.
      if (origin.command !== "tinalens.diagnose" || result.runs.length !== 1) void this.announce(origin, result, []);
      await this.chooseRun(origin, result.runs);
    }
  }

  /** Whether the user chose a fault. */
  async declareFault(uri: string, choices: FaultChoice[]): Promise<boolean> {
    if (choices.length === 0) throw new Error("This net has no transition to declare as a fault.");
    const choice = await choose(choices, "Declare which one as a fault?");
    if (!choice) return false;
    await execute(this.server, { command: "tinalens.declareFault", argument: { ...choice.argument, uri } });
    return true;
  }

  /** Shows one of the runs of the diagnostics, or else one that the checks find now. */
  async showRunOfChecks(uri: string, known: RunTitle[]): Promise<void> {
    const origin = checksOf(uri);
    const result = known.length > 0 ? null : await execute(this.server, origin);
    if (result?.runs.length === 0) void this.announce(origin, result, []);
    await this.chooseRun(origin, result?.runs ?? known);
  }

  private async chooseRun(origin: Origin, runs: RunTitle[]): Promise<void> {
    const choice = await chooseOne(runs, "Show which run?");
    if (choice) this.views.witnesses.show(origin, choice.run);
  }

  private async announce(origin: Origin, result: CommandResult, offered: RunTitle[]): Promise<void> {
    const buttons = [...(offered.length > 0 ? [SHOW_RUN] : []), ...(result.details.length > 0 ? [DETAILS] : [])];
    const pressed = await vscode.window.showInformationMessage(plainText(result.summary), ...buttons);
    if (pressed === SHOW_RUN) await this.chooseRun(origin, offered);
    if (pressed === DETAILS) await this.showDetails(origin, result);
  }

  private showDetails({ argument }: Origin, { title, summary, details }: CommandResult): Promise<void> {
    return this.reports.show(`${title} of ${fileName(argument.uri)}`, [summary, "", ...details]);
  }
}

export function checksOf(uri: string): Origin {
  return { command: "tinalens.check", argument: { uri } };
}

/** Asks for the file or the encoding that the command needs, if its argument names none. */
async function completed({ command, argument }: Origin): Promise<Origin | undefined> {
  if (command === "tinalens.product" && !argument.other && !argument.file) {
    const other = await askOtherNet(argument.uri);
    return other && { command, argument: { ...argument, other: other.toString() } };
  }
  if (command === "tinalens.monitor" && !argument.log) {
    const log = await askFile(argument.uri, "Logs", `Check a log against ${fileName(argument.uri)}`);
    return log && { command, argument: { ...argument, log: log.toString() } };
  }
  if (command === "tinalens.encode" && !argument.encoding) {
    const chosen = await choose(ENCODINGS, "Write a new file in which encoding?");
    return chosen && { command, argument: { ...argument, encoding: chosen.encoding } };
  }
  return { command, argument };
}
