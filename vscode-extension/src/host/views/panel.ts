import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { CallMessage, Calls, HostMessage, Recipe, ViewKind } from "../../shared/messages";
import { messageOf } from "../../shared/text";
import { saveAs } from "../pickers";
import { Highlighter } from "./highlighter";
import { LayoutThread } from "./layout-thread";

const SETTLE_MS = 200;

export type Handlers = {
  [Name in keyof Calls]?: (parameter: Calls[Name][0]) => PromiseLike<Calls[Name][1]>;
};

/** What a panel shows: the answers to its view's calls. */
export interface Content {
  title: string;
  /** The URI of the net. */
  source: string;
  recipe: () => Recipe;
  handlers: Handlers;
  release?: () => void;
}

/** One editor tab that holds a view. */
export class Panel {
  private readonly highlighter = new Highlighter();
  private readonly layoutThread = new LayoutThread();
  private settling: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(
    private readonly assets: vscode.Uri,
    readonly tab: vscode.WebviewPanel,
    public content: Content,
  ) {
    this.tab.webview.options = { enableScripts: true, localResourceRoots: [assets] };
    this.tab.webview.onDidReceiveMessage((call: CallMessage) => this.answer(call));
    this.tab.onDidChangeViewState(() => {
      if (!this.tab.visible) this.clearHighlights();
    });
    this.tab.onDidDispose(() => {
      this.isClosed = true;
      this.highlighter.dispose();
      this.layoutThread.dispose();
      this.content.release?.();
    });
    this.load();
  }

  get kind(): ViewKind {
    return this.content.recipe().kind;
  }

  replace(content: Content): void {
    this.content.release?.();
    this.content = content;
    this.clearHighlights();
    this.load();
  }

  /** Has the view ask for its data again, by default once edits pause. */
  refresh(when: "now" | "settled" = "settled"): void {
    clearTimeout(this.settling);
    this.settling = setTimeout(
      () => {
        this.post({ type: "changed" });
      },
      when === "now" ? 0 : SETTLE_MS,
    );
  }

  clearHighlights(): void {
    void this.highlighter.show([], undefined);
  }

  private load(): void {
    const { webview } = this.tab;
    const asset = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(this.assets, name)).toString();
    const nonce = randomUUID();
    const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
    this.tab.title = this.content.title;
    webview.html = `<!DOCTYPE html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy" content="${policy}">
          <link rel="stylesheet" href="${asset("views.css")}">
        </head>
        <body data-view="${this.kind}"><script nonce="${nonce}" src="${asset("views.js")}"></script></body>
      </html>`;
  }

  private async answer<Name extends keyof Calls>({ id, name, parameter }: CallMessage<Name>): Promise<void> {
    const handlers: Handlers = {
      layout: (request) => this.layoutThread.layOut(request),
      highlight: (highlights) => this.highlighter.show(highlights, this.tab.viewColumn),
      saveSvg: (svg) => saveAs(this.content.source, "svg", svg),
      ...this.content.handlers,
    };
    try {
      const handler = handlers[name];
      if (!handler) throw new Error(`This view has no call ${name}.`);
      this.post({ type: "result", id, result: await handler(parameter), recipe: this.content.recipe() });
    } catch (error) {
      this.post({ type: "error", id, message: messageOf(error), recipe: this.content.recipe() });
    }
  }

  private post(message: HostMessage): void {
    if (!this.isClosed) void this.tab.webview.postMessage(message);
  }
}
