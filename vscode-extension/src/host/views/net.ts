import * as vscode from "vscode";
import type { Calls, Drawing, KeptRun, RunPoint } from "../../shared/messages";
import type { Net, Position, StepRequest } from "../../shared/protocol";
import { messageOf } from "../../shared/text";
import { fileName, isNet, keyOf } from "../documents";
import { askFile, saveAs } from "../pickers";
import type { Server } from "../server";
import { subjectOf, type Steppers } from "../steppers";
import type { Content, Panel } from "./panel";
import type { Panels } from "./panels";

const COPIED_MS = 3000;

/** The one net view. It follows the active editor, and holds the stepper of the net that it shows. */
export class NetView {
  private readonly cursors = new WeakMap<vscode.TextDocument, Position>();
  private readonly watched = new WeakSet<Panel>();
  private isPart = false;
  /** The files whose nodes are being stepped through. Going to one of them does not leave the stepper. */
  private played = new Set<string>();

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
    private readonly panels: Panels,
    private readonly steppers: Steppers,
  ) {
    context.subscriptions.push(
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => this.moveCursor(textEditor)),
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        if (editor && isNet(editor.document)) this.follow(editor);
      }),
      steppers.onChange(() => this.panel?.refresh("now")),
    );
  }

  get panel(): Panel | undefined {
    return this.panels.find("net");
  }

  show(uri: string, aside = false): void {
    const editor = vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === keyOf(uri));
    if (editor) this.moveCursor(editor);
    const shown = this.panel?.content;
    this.watch(this.panels.show(shown?.source === keyOf(uri) ? shown : this.contentOf(keyOf(uri)), aside));
  }

  async step(request: StepRequest): Promise<void> {
    await this.steppers.start(request);
    this.show(request.uri);
  }

  /** Opens a run in the stepper, beside the view that it comes from. */
  async open(point: RunPoint): Promise<void> {
    await this.steppers.open(point);
    this.show(point.uri, true);
  }

  /** Moves the tokens to a point of a run, if the view shows that net and holds no run of the user's. */
  async accompany(point: RunPoint): Promise<void> {
    if (this.panel?.content.source !== keyOf(point.uri) || this.steppers.hasOwnRun(point.uri)) return;
    await this.steppers.open(point);
  }

  /** Plays a scenario on what the stepper plays now, or else on the net. */
  async loadScenario(uri: string): Promise<void> {
    const scenario = await askFile(uri, "Scenarios", `Play a scenario on ${fileName(uri)}`);
    if (!scenario) return;
    const text = (await vscode.workspace.openTextDocument(scenario)).getText();
    await this.step({ ...subjectOf(this.steppers.requestOf(uri)), uri, action: { kind: "load", scenario: text } });
  }

  restore(tab: vscode.WebviewPanel, uri: string, runs: KeptRun[]): void {
    this.steppers.remember(runs);
    // VS Code restores a tab only when it is looked at, and another may have been opened by then.
    if (this.panel) tab.dispose();
    else this.watch(this.panels.adopt(tab, this.contentOf(uri)));
  }

  private watch(panel: Panel): void {
    if (this.watched.has(panel)) return;
    this.watched.add(panel);
    panel.tab.onDidDispose(() => {
      if (!this.panel) void this.steppers.stop();
    });
  }

  private follow(editor: vscode.TextEditor): void {
    const uri = editor.document.uri.toString();
    if (!this.panel || this.panel.content.source === uri || this.played.has(uri)) return;
    this.moveCursor(editor);
    this.panel.replace(this.contentOf(uri));
  }

  private contentOf(uri: string): Content {
    this.played.clear();
    this.steppers.markSourceOf(uri);
    return {
      title: `Net: ${fileName(uri)}`,
      source: uri,
      recipe: () => ({ kind: "net", uri, runs: this.steppers.runs }),
      handlers: {
        net: () => this.load(uri),
        act: (action) => this.steppers.act(uri, action),
        stepper: (action) => this.obey(uri, action),
      },
    };
  }

  private async load(uri: string): Promise<Drawing> {
    const around = this.cursors.get(await vscode.workspace.openTextDocument(vscode.Uri.parse(uri)));
    const stepper = await this.steppers.replay(uri).catch(messageOf);
    const subject = typeof stepper === "string" ? {} : subjectOf(stepper?.request);
    const net = await this.server.request<Net>("tinalens/net", { ...subject, uri, around });
    this.isPart = net.omitted > 0;
    const nodes = stepper ? [...net.places, ...net.transitions] : [];
    this.played = new Set(nodes.flatMap(({ location }) => (location ? [keyOf(location.uri)] : [])));
    return { net, stepper, cursor: { uri, line: around?.line ?? 0 } };
  }

  private async obey(uri: string, action: Calls["stepper"][0]): Promise<void> {
    if (action === "start") return this.steppers.start({ uri });
    if (action === "stop") return this.steppers.stop(uri);
    if (action === "load") return this.loadScenario(uri);
    const stepper = await this.steppers.replay(uri);
    if (!stepper) return;
    if (action === "save") return saveAs(uri, "scn", stepper.scenario);
    await vscode.env.clipboard.writeText(stepper.text);
    vscode.window.setStatusBarMessage("The run is on the clipboard.", COPIED_MS);
  }

  private moveCursor({ document, selection }: vscode.TextEditor): void {
    const previous = this.cursors.get(document);
    const { line, character } = selection.active;
    this.cursors.set(document, { line, character });
    if (previous?.line !== line && this.isPart) this.panel?.refresh();
  }
}
