import { isDeepStrictEqual } from "node:util";
import * as vscode from "vscode";
import { STEPS_PER_PAGE, type KeptRun, type RunPoint } from "../shared/messages";
import type { StepAction, Stepper, StepRequest } from "../shared/protocol";
import { fileName, keyOf } from "./documents";
import { plainText } from "./plain-text";
import type { Server } from "./server";
import { SourceMarks } from "./source-marks";

const ADDING: StepAction["kind"][] = ["fire", "wait", "nextEvent", "random"];

interface Session extends KeptRun {
  /** As much of it as plays now. */
  state?: Stepper;
}

/** The run of each net that is being stepped through. The server plays it, and keeps nothing. */
export class Steppers {
  private readonly sessions = new Map<string, Session>();
  private readonly marks = new SourceMarks();
  private readonly changeEmitter = new vscode.EventEmitter<void>();
  private queue: Promise<unknown> = Promise.resolve();
  private marked = "";

  /** A stepper has started or stopped. */
  readonly onChange = this.changeEmitter.event;

  constructor(
    context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    context.subscriptions.push(
      this.marks,
      vscode.window.onDidChangeVisibleTextEditors(() => this.drawMarks()),
    );
  }

  requestOf(uri: string): StepRequest | undefined {
    return this.sessions.get(keyOf(uri))?.request;
  }

  hasOwnRun(uri: string): boolean {
    return this.sessions.get(keyOf(uri))?.isOwn ?? false;
  }

  get runs(): KeptRun[] {
    return [...this.sessions.values()].map(({ request, isOwn }) => ({ request, isOwn }));
  }

  /** Takes the runs from before a reload, but not in place of one that has been made since. */
  remember(runs: KeptRun[]): void {
    for (const run of runs) {
      const { moves = [], ahead = [] } = this.requestOf(run.request.uri) ?? {};
      if (moves.length + ahead.length === 0) this.sessions.set(keyOf(run.request.uri), run);
    }
    this.changeEmitter.fire();
  }

  /** Marks the source with the stepper of this net alone, since two may share a file. */
  markSourceOf(uri: string): void {
    this.marked = keyOf(uri);
    this.drawMarks();
  }

  /** Without an action, a stepper that is on that net or product already goes on as it is. */
  start(request: StepRequest): Promise<void> {
    return this.inTurn(async () => {
      const current = this.requestOf(request.uri);
      if (!request.action && current && isDeepStrictEqual(subjectOf(current), subjectOf(request))) return;
      const { request: started } = await this.play(request);
      this.replace({ request: started, isOwn: false });
    });
  }

  open({ uri, run, copy, position }: RunPoint): Promise<void> {
    return this.inTurn(async () => {
      const opened = await this.play({ uri, action: { kind: "open", run, copy } });
      const wanted = position ?? opened.request.ahead?.length ?? 0;
      const { request } = await this.play({ ...opened.request, action: { kind: "goTo", position: wanted } });
      this.replace({ request, isOwn: false });
    });
  }

  /** Plays the run again, on the net as it is now. */
  replay(uri: string): Promise<Stepper | null> {
    return this.inTurn(async () => {
      const session = this.sessions.get(keyOf(uri));
      if (!session) return null;
      try {
        session.state = undefined;
        return (session.state = await this.play(session.request));
      } finally {
        this.drawMarks();
      }
    });
  }

  act(uri: string, action: StepAction): Promise<Stepper> {
    return this.inTurn(async () => {
      const session = this.sessions.get(keyOf(uri));
      const state = await this.play({ ...(session?.state?.request ?? session?.request), uri, action });
      const isOwn = this.hasOwnRun(uri) || ADDING.includes(action.kind);
      this.sessions.set(keyOf(uri), { request: state.request, state, isOwn });
      this.drawMarks();
      return state;
    });
  }

  /** Stops the stepper of one net, or all of them. */
  stop(uri?: string): Promise<void> {
    return this.inTurn(() => {
      if (uri) this.sessions.delete(keyOf(uri));
      else this.sessions.clear();
      this.drawMarks();
      this.changeEmitter.fire();
      return Promise.resolve();
    });
  }

  private play(request: StepRequest): Promise<Stepper> {
    return this.server.requestOn("tinalens/step", { ...request, listed: STEPS_PER_PAGE });
  }

  /** If the run that makes way is the user's own, offers to bring it back. */
  private replace(run: KeptRun): void {
    const { uri } = run.request;
    const old = this.sessions.get(keyOf(uri));
    this.sessions.set(keyOf(uri), run);
    this.changeEmitter.fire();
    if (!old?.isOwn) return;
    const message = plainText(`This replaces the run that you made in ${fileName(uri)}.`);
    void vscode.window.showInformationMessage(message, "Bring it back").then((pressed) => {
      if (pressed) this.replace(old);
    });
  }

  private drawMarks(): void {
    this.marks.show(this.sessions.get(this.marked)?.state?.marks ?? []);
  }

  /** Each action starts from the result of the one before, however quick the clicks. */
  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }
}

/** The fields that name a product or a twin. */
export function subjectOf(request: StepRequest | undefined): Partial<StepRequest> {
  return { file: request?.file, other: request?.other, faults: request?.faults, pattern: request?.pattern };
}
