// What a view and the extension say to each other.

import type { Layout, LayoutRequest } from "./layout";
import type { GraphPage, Location, Net, PageRequest, Run, SearchResult } from "./protocol";

export type ViewKind = "graph" | "witness" | "net";

export interface Highlight {
  location: Location;
  /** Shown at the end of the line. */
  note?: string;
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
  run: [null, Run | null];
  net: [null, { net: Net; cursor: { uri: string; line: number } }];
}

export interface CallMessage<Name extends keyof Calls = keyof Calls> {
  id: string;
  name: Name;
  parameter: Calls[Name][0];
}

export type HostMessage =
  | { type: "result"; id: string; result: unknown }
  | { type: "error"; id: string; message: string }
  | { type: "changed" };
