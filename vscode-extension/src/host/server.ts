import { execFile } from "node:child_process";
import { promisify } from "node:util";
import * as vscode from "vscode";
import {
  LanguageClient,
  MessageType,
  RevealOutputChannelOn,
  ShowMessageNotification,
  State,
  type ShowMessageParams,
  type StaticFeature,
} from "vscode-languageclient/node";
import type { Status } from "../shared/protocol";
import { messageOf } from "../shared/text";
import { SERVED } from "./documents";
import { plainText } from "./plain-text";
import { bundledServerPath, expandHome, makeExecutable } from "./server-path";

export const RUN_COMMAND = "tinalens.client.run";
export const SHOW_RUN_COMMAND = "tinalens.client.showRun";
export const STEP_COMMAND = "tinalens.client.step";
const PATH_SETTING = "tinalens.server.path";

/** The server's process: finding it, starting it again, and saying why it does not start. */
export class Server {
  private readonly statusEmitter = new vscode.EventEmitter<Status>();
  private readonly stopEmitter = new vscode.EventEmitter<void>();
  private readonly output = vscode.window.createOutputChannel("tinalens", { log: true });
  private current: LanguageClient | undefined;
  private starting: Promise<void> | undefined;

  readonly onStatus = this.statusEmitter.event;
  readonly onStop = this.stopEmitter.event;

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.output,
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (!this.starting) return;
        if (change.affectsConfiguration(PATH_SETTING)) void this.restart();
        else if (change.affectsConfiguration("tinalens")) void this.sendSettings();
      }),
    );
  }

  /** Starts the server, unless that has been tried. */
  wake(): void {
    if (!this.starting) void this.restart();
  }

  async client(): Promise<LanguageClient> {
    this.wake();
    await this.starting;
    if (!this.current?.isRunning()) {
      throw new Error('The tinalens server is not running. Run "tinalens: Restart server".');
    }
    return this.current;
  }

  async request<Result>(method: string, parameters: object): Promise<Result> {
    return (await this.client()).sendRequest<Result>(method, parameters);
  }

  /** A view outlives the editor of its net, and the server works on open documents only. */
  async clientOn(uri: string): Promise<LanguageClient> {
    await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
    return this.client();
  }

  async requestOn<Result>(method: string, parameters: { uri: string; [name: string]: unknown }): Promise<Result> {
    return (await this.clientOn(parameters.uri)).sendRequest<Result>(method, parameters);
  }

  restart(): Promise<void> {
    this.starting = Promise.resolve(this.starting)
      .then(() => this.stop())
      .then(() => this.start());
    return this.starting;
  }

  async stop(): Promise<void> {
    const client = this.current;
    this.current = undefined;
    await client?.dispose().catch((error: unknown) => {
      this.output.warn(`The server did not stop cleanly: ${messageOf(error)}`);
    });
  }

  private async start(): Promise<void> {
    const configured = vscode.workspace.getConfiguration().get(PATH_SETTING, "").trim();
    let command = configured ? expandHome(configured) : bundledServerPath(this.context.extensionPath);
    try {
      if (!configured) command = await makeExecutable(command, this.context.globalStorageUri.fsPath);
      await checkProgram(command);
      this.current = this.createClient(command);
      await this.current.start();
      warnIfOld(this.current, command);
    } catch (error) {
      this.output.error(messageOf(error));
      void explainFailure(command, configured !== "", error);
    }
  }

  private async sendSettings(): Promise<void> {
    await this.starting;
    if (!this.current?.isRunning()) return;
    await this.current.sendNotification("workspace/didChangeConfiguration", { settings: { tinalens: settings() } });
  }

  private createClient(command: string): LanguageClient {
    const client = new LanguageClient(
      "tinalens",
      "tinalens",
      { command, args: ["lsp"] },
      {
        documentSelector: SERVED,
        outputChannel: this.output,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        initializationOptions: settings,
        middleware: {
          handleWorkDoneProgress(token, progress, next) {
            if (progress.kind === "begin") progress.title = plainText(progress.title);
            progress.message &&= plainText(progress.message);
            next(token, progress);
          },
        },
      },
    );
    client.registerFeature(drawingClient);
    client.onNotification("tinalens/status", (status: Status) => {
      this.statusEmitter.fire(status);
    });
    client.onNotification(ShowMessageNotification.type, showMessage);
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Stopped) this.stopEmitter.fire();
    });
    return client;
  }
}

/** As the client library does, but the names in the message cannot become links. */
function showMessage({ type, message }: ShowMessageParams): void {
  const text = plainText(message);
  if (type === MessageType.Error) void vscode.window.showErrorMessage(text);
  else if (type === MessageType.Warning) void vscode.window.showWarningMessage(text);
  else void vscode.window.showInformationMessage(text);
}

function settings(): unknown {
  return vscode.workspace.getConfiguration().get("tinalens");
}

const drawingClient: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = {
      tinalens: { commands: [RUN_COMMAND, SHOW_RUN_COMMAND, STEP_COMMAND], reports: true },
    };
  },
  getState: () => ({ kind: "static" }),
  initialize: () => undefined,
  clear: () => undefined,
};

/** Left to itself, the client library would retry a wrong program and then blame a broken pipe. */
async function checkProgram(command: string): Promise<void> {
  const { stdout } = await promisify(execFile)(command, ["--version"], { timeout: 20_000 });
  if (!stdout.startsWith("tinalens")) throw new Error("it is another program");
}

/** The setting can name a server that lacks what the views need. */
function warnIfOld(client: LanguageClient, command: string): void {
  if (client.initializeResult?.capabilities.executeCommandProvider?.commands.includes("tinalens.monitor")) return;
  const advice = `Update it, or clear the setting ${PATH_SETTING}.`;
  void vscode.window.showWarningMessage(plainText(`The server ${command} is older than the extension. ${advice}`));
}

async function explainFailure(command: string, isConfigured: boolean, error: unknown): Promise<void> {
  const isMissing = (error as NodeJS.ErrnoException).code === "ENOENT";
  const reason = isMissing ? "there is no such program" : messageOf(error).trim();
  const advice = isConfigured
    ? `Correct the setting ${PATH_SETTING}, or clear it to use the server inside the extension.`
    : `Build one on this machine with "cargo build --release", and give its path in the setting ${PATH_SETTING}.`;
  const message = plainText(`The tinalens server ${command} cannot start: ${reason}. ${advice}`);
  if (await vscode.window.showErrorMessage(message, "Open setting")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", PATH_SETTING);
  }
}
