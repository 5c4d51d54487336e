import * as vscode from "vscode";
import type { RunPoint } from "../shared/messages";
import type { StepAction, Stepper, StepRequest } from "../shared/protocol";
import { keyOf } from "./documents";
import type { Server } from "./server";
import { SourceMarks } from "./source-marks";

const ADDING: StepAction["kind"][] = ["fire", "wait", "nextEvent", "random"];

interface Session {
  /** The run as the user left it. An edit does not change this, so undoing the edit brings all of it back. */
  request: StepRequest;
  /** As much of it as plays now. */
  state?: Stepper;
  /** The user has added to the run, so that it exists nowhere else. */
  isOwn: boolean;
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

  /** Takes a run from before a reload. */
  remember(request: StepRequest): void {
    this.sessions.set(keyOf(request.uri), { request, isOwn: true });
  }

  /** Marks the source with the stepper of this net alone, since two may share a file. */
  markSourceOf(uri: string): void {
    this.marked = keyOf(uri);
    this.drawMarks();
  }

  start(request: StepRequest): Promise<void> {
    return this.inTurn(async () => {
      this.keep(await this.play(request), false);
      this.changeEmitter.fire();
    });
  }

  open({ uri, run, copy, position }: RunPoint): Promise<void> {
    return this.inTurn(async () => {
      const opened = await this.play({ uri, action: { kind: "open", run, copy } });
      const wanted = position ?? opened.request.ahead?.length ?? 0;
      this.keep(await this.play({ ...opened.request, action: { kind: "goTo", position: wanted } }), false);
      this.changeEmitter.fire();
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
      return this.keep(state, this.hasOwnRun(uri) || ADDING.includes(action.kind));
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
    return this.server.requestOn("tinalens/step", request);
  }

  private keep(state: Stepper, isOwn: boolean): Stepper {
    this.sessions.set(keyOf(state.request.uri), { request: state.request, state, isOwn });
    this.drawMarks();
    return state;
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
