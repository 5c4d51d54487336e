import type { LayoutRequest } from "../../shared/layout";
import type { ArcKind, Location, Net, Place, Transition } from "../../shared/protocol";
import { count } from "../../shared/text";
import { measure, measureCaption, shorten } from "../common/measure";
import type { Head } from "../common/shapes";

const DEFAULT_INTERVAL = "[0,w[";
const MOST_DOTS = 3;
const SMALLEST_PLACE = 40;

/** How each arc ends, and the sign before its weight in the language. */
const ARCS: Record<ArcKind, { head: Head; sign: string }> = {
  input: { head: "arrow", sign: "" },
  output: { head: "arrow", sign: "" },
  read: { head: "dot", sign: "?" },
  inhibitor: { head: "dot", sign: "?-" },
  stopwatch: { head: "diamond", sign: "!" },
  "stopwatch-inhibitor": { head: "diamond", sign: "!-" },
  reset: { head: "double", sign: "**" },
};

export type NetNode = LayoutRequest["nodes"][number] & {
  /** Its name, which a place and a transition never share. */
  key: string;
  style: string;
  description: string;
  lines: string[];
  location: Location | null;
};
type NetEdge = LayoutRequest["edges"][number] & { style: string; head: Head; caption: string };

export interface NetScene {
  nodes: NetNode[];
  edges: NetEdge[];
}

export function sceneOf(net: Net): NetScene {
  // Graphviz breaks cycles in the order of the nodes, so marked places come first and end up on top.
  const places = net.places
    .map((place, index) => ({ place, index }))
    .sort((left, right) => Math.sign(right.place.tokens) - Math.sign(left.place.tokens));
  const placePositions = new Map(places.map(({ index }, position) => [index, position]));
  const transitionAt = (index: number) => places.length + index;

  const arcs = net.arcs.map(({ place, transition, weight, kind }) => {
    const { head, sign } = ARCS[kind];
    const caption = kind === "reset" ? sign : weight === 1 && !sign ? "" : `${sign}${weight}`;
    const ends = [placePositions.get(place) ?? 0, transitionAt(transition)] as const;
    return kind === "output" ? edge(ends[1], ends[0], kind, head, caption) : edge(...ends, kind, head, caption);
  });
  const sets = net.sets.flatMap(([first = 0, ...others]) =>
    others.map((other) => edge(transitionAt(first), transitionAt(other), "relation", "none", "with")),
  );
  const priorities = net.priorities.map(([higher, lower]) =>
    edge(transitionAt(higher), transitionAt(lower), "relation", "arrow", "over"),
  );
  return {
    nodes: [...places.map(({ place }) => placeNode(place)), ...net.transitions.map(transitionNode)],
    edges: [...arcs, ...[...sets, ...priorities].map((relation) => ({ ...relation, aside: true }))],
  };
}

function edge(from: number, to: number, style: string, head: Head, caption: string): NetEdge {
  return { from, to, style, head, caption, label: measureCaption(caption) };
}

function placeNode({ name, label, tokens, location }: Place): NetNode {
  const marks = tokens > MOST_DOTS ? `● ${tokens}` : "●".repeat(tokens);
  const lines = [name, label === null ? "" : `: ${label}`, marks].filter(Boolean).map((line) => shorten(line));
  const text = measure(lines, { width: 5, height: 4 });
  const height = Math.max(SMALLEST_PLACE, text.height * 1.25);
  return {
    key: name,
    style: tokens > 0 ? "place marked" : "place",
    description: `Place ${name}, ${count(tokens, "token")}`,
    shape: "ellipse",
    width: Math.max(height, text.width * (lines.length > 1 ? 1.25 : 1.1)),
    height,
    lines,
    location,
  };
}

function transitionNode({ name, label, interval, fault, hidden, location }: Transition): NetNode {
  const role = fault ? "fault" : hidden ? "hidden" : "";
  const title = label === null ? name : `${name} : ${label}`;
  const detail = [interval === DEFAULT_INTERVAL ? "" : interval, role].filter(Boolean).join(" · ");
  const lines = [shorten(title), detail].filter(Boolean);
  return {
    key: name,
    style: `transition ${fault ? "faulty" : role}`,
    description: [`Transition ${title}`, interval, role].filter(Boolean).join(", "),
    shape: "box",
    ...measure(lines, { width: 9, height: 5 }),
    lines,
    location,
  };
}
