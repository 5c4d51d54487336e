// What a view and the extension say to each other.

import type { Layout, LayoutRequest } from "./layout";
import type {
  CommandArgument,
  CommandResult,
  GraphPage,
  Location,
  Net,
  PageRequest,
  Run,
  RunTitle,
  SearchResult,
  StepAction,
  Stepper,
  StepRequest,
} from "./protocol";

/** A server command with its argument. */
export interface Origin {
  command: string;
  argument: CommandArgument & { uri: string };
}

/** All that it takes to make a view again. VS Code keeps it when the window reloads. */
export type Recipe =
  | { kind: "graph"; origin: Origin }
  | { kind: "witness"; origin: Origin; wanted: Partial<RunTitle> }
  | {
      kind: "net";
      uri: string;
      /** Those of all nets, whichever is on show. */
      runs?: KeptRun[];
      /** What earlier versions kept in place of `runs`. */
      stepper?: StepRequest;
    };

export interface KeptRun {
  /** The run as the user left it. An edit does not change this, so undoing the edit brings all of it back. */
  request: StepRequest;
  /** The user has added to the run, so that it exists nowhere else. */
  isOwn: boolean;
}

/** The most steps that a view gets at a time. */
export const STEPS_PER_PAGE = 200;

export type ViewKind = Recipe["kind"];

export type Copy = "faulty" | "healthy";

/** A point of a run that the server can show: after `position` steps of that copy, or else at its end. */
export interface RunPoint {
  uri: string;
  run: string;
  copy?: Copy;
  position?: number;
}

export interface Highlight {
  location: Location;
  /** Shown at the end of the line. */
  note?: string;
}

export interface Drawing {
  net: Net;
  cursor: { uri: string; line: number };
  /** The stepper, or why it cannot play on the net as it is, or null if it is off. */
  stepper: Stepper | string | null;
}

/** The calls that a view can make, each with its parameter and its result. */
export interface Calls {
  layout: [LayoutRequest, Layout];
  highlight: [Highlight[], unknown];
  saveSvg: [string, unknown];
  recompute: [null, unknown];

  graphPage: [PageRequest, GraphPage];
  graphSearch: [{ query: string; limit: number }, SearchResult];
  graphExport: ["dot" | "aut", unknown];
  runToClass: [number, unknown];

  /** A page of the run. Null if the net has changed, and the result of the command if that no longer finds the run. */
  run: [{ from: number }, Run | CommandResult | null];
  showOtherRun: [RunTitle, unknown];
  /** Without `reveal`, it moves a net view that is open, and spares a run that the user made there. */
  followRun: [{ copy: Copy; position: number; reveal: boolean }, unknown];

  net: [null, Drawing];
  act: [StepAction, Stepper];
  stepper: ["start" | "stop" | "save" | "load" | "copy", unknown];
}

export interface CallMessage<Name extends keyof Calls = keyof Calls> {
  id: string;
  name: Name;
  parameter: Calls[Name][0];
}

export type HostMessage =
  | { type: "result"; id: string; result: unknown; recipe: Recipe }
  | { type: "error"; id: string; message: string; recipe: Recipe }
  | { type: "changed" };
