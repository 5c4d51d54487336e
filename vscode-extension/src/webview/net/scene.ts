import type { LayoutEdge, LayoutNode, Size } from "../../shared/layout";
import type { ArcKind, Location, Marking, Net, Place, Transition } from "../../shared/protocol";
import { count, shorten } from "../../shared/text";
import { measure, measureCaption } from "../common/measure";
import type { Head } from "../common/shapes";
import type { Scene } from "../common/use-layout";

const DEFAULT_INTERVAL = "[0,w[";
const MOST_DOTS = 3;
const SMALLEST_PLACE = 44;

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

export type NetNode = LayoutNode & {
  /** Its name, which a place and a transition never share. */
  key: string;
  style: string;
  description: string;
  lines: string[];
  location: Location | null;
};
type NetEdge = LayoutEdge & { style: string; head: Head; caption: string };

export interface NetScene extends Scene {
  nodes: NetNode[];
  edges: NetEdge[];
  groups: (Size & { title: string })[];
}

/** The picture of the net with the tokens of `marking`, or else its own. Tokens never change its shape. */
export function sceneOf(net: Net, marking?: Marking): NetScene {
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
  const relations = (pairs: [number, number][], style: string, head: Head, caption: string) =>
    pairs.map(([from, to]) => edge(transitionAt(from), transitionAt(to), `relation ${style}`, head, caption));
  const asides = [
    ...sets,
    ...relations(net.priorities, "priority", "arrow", "over"),
    ...relations(net.forbids, "forbids", "dot", "forbids"),
    ...relations(net.permits, "permits", "dot", "permits"),
  ];

  const tokens = new Map(marking?.map(({ place, tokens }) => [place, tokens]));
  const tokensIn = (place: Place) => (marking ? (tokens.get(place.name) ?? 0) : place.tokens);
  const groups = [...new Set([...net.places, ...net.transitions].flatMap(({ group }) => group ?? []))];
  const placed = ({ position, group }: Place | Transition) => ({
    at: position ?? undefined,
    group: group === null ? undefined : groups.indexOf(group),
  });
  return {
    mayBeFree: true,
    nodes: [
      ...places.map(({ place }) => ({ ...placeNode(place, tokensIn(place)), ...placed(place) })),
      ...net.transitions.map((transition) => ({ ...transitionNode(transition), ...placed(transition) })),
    ],
    edges: [...arcs, ...asides.map((relation) => ({ ...relation, aside: true }))],
    groups: groups
      .map((group) => shorten(group))
      .map((title) => ({ title, ...measure([title], { width: 4, height: 1 }) })),
  };
}

function edge(from: number, to: number, style: string, head: Head, caption: string): NetEdge {
  return { from, to, style, head, caption, label: measureCaption(caption) };
}

function placeNode({ name, label, location }: Place, tokens: number): NetNode {
  const title = [name, label === null ? "" : `: ${label}`].filter(Boolean).map((line) => shorten(line));
  const marks = tokens > MOST_DOTS ? `● ${tokens}` : "●".repeat(tokens);
  const lines = marks ? [...title, marks] : title;
  const text = measure([...title, "●".repeat(MOST_DOTS)], { width: 4, height: 3 });
  const height = Math.max(SMALLEST_PLACE, text.height * 1.2);
  return {
    key: name,
    style: tokens > 0 ? "place marked" : "place",
    description: `Place ${name}, ${count(tokens, "token")}`,
    shape: "ellipse",
    width: Math.max(height, text.width * 1.2),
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
