// What the server sends to clients that draw. See docs/server.md.

export interface Position {
  line: number;
  character: number;
}

export interface Location {
  uri: string;
  range: { start: Position; end: Position };
}

export type Marking = { place: string; tokens: number }[];

export interface Fired {
  name: string;
  location: Location | null;
}

export interface GraphSummary {
  classes: number;
  edges: number;
  complete: boolean;
}

export interface StateClass {
  id: number;
  initial: boolean;
  status: "live" | "deadlock" | "timelock" | "stuck";
  postFault: boolean;
  marking: Marking;
  domain: string[];
  more: boolean;
  unexplored: boolean;
}

export interface GraphEdge {
  from: number;
  to: number;
  label: string | null;
  transitions: Fired[];
}

export interface PageRequest {
  ids: number[];
  radius: number;
  limit: number;
}

export interface GraphPage {
  stale: boolean;
  title: string;
  summary: GraphSummary;
  lacksMarks: boolean;
  nodes: StateClass[];
  edges: GraphEdge[];
}

export interface SearchResult {
  ids: number[];
  /** False if the server gave up before the end of the graph. */
  complete: boolean;
}

export interface Step {
  date: string;
  label: string | null;
  faulty: Fired[];
  healthy: Fired[];
  faultyMarking: Marking;
  healthyMarking: Marking;
}

export interface Run {
  title: string;
  message: string;
  kind: "pair" | "single";
  initial: { faulty: Marking; healthy: Marking };
  faultStep: number | null;
  cycleStart: number | null;
  until: string | null;
  steps: Step[];
}

export interface Place {
  name: string;
  label: string | null;
  tokens: number;
  location: Location | null;
}

export interface Transition {
  name: string;
  label: string | null;
  interval: string;
  fault: boolean;
  hidden: boolean;
  location: Location | null;
}

export type ArcKind = "input" | "output" | "read" | "inhibitor" | "stopwatch" | "stopwatch-inhibitor" | "reset";

export interface Net {
  title: string;
  broken: boolean;
  omitted: number;
  places: Place[];
  transitions: Transition[];
  arcs: { place: number; transition: number; weight: number; kind: ArcKind }[];
  sets: number[][];
  priorities: [number, number][];
}

export interface Status {
  uri: string;
  text: string;
  state: "unchecked" | "running" | "passed" | "failed" | "inconclusive" | "broken";
  generation: number;
}

export interface CommandArgument {
  uri: string;
  other?: string;
  file?: string;
  faults?: string[];
  pattern?: string;
  label?: string;
}

export interface RunTitle {
  run: number | string;
  title: string;
}

export interface RunReference {
  uri: string;
  run: RunTitle["run"];
}

export interface Diagnosis {
  faults: { fault: string; verdict: string; delay: number | "unbounded" | null }[];
  runs: RunTitle[];
}

export interface CheckResult {
  files: { diagnostics: { severity: string }[] }[];
  runs: RunTitle[];
}
