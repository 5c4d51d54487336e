import type { LayoutRequest } from "../../shared/layout";
import type { GraphEdge, GraphPage, StateClass } from "../../shared/protocol";
import { placeText } from "../common/marking";
import { measure, measureCaption, shorten } from "../common/measure";

const MARKING_LINE_LENGTH = 18;
const MARKING_LINES = 3;
const CAPTION_PART_LENGTH = 20;
const MOST_IN_A_ROW = 4;

export interface GraphScene {
  sideways: boolean;
  nodes: (LayoutRequest["nodes"][number] & { stateClass: StateClass; lines: string[] })[];
  edges: (LayoutRequest["edges"][number] & { edge: GraphEdge; caption: string })[];
}

export function sceneOf(page: GraphPage, sideways: boolean): GraphScene {
  const positions = new Map(page.nodes.map(({ id }, position) => [id, position]));
  const markings = page.nodes.map(({ marking }) => marking.map(placeText));
  const isEverywhere = (place: string) => markings.length > 1 && markings.every((marking) => marking.includes(place));
  return {
    sideways,
    nodes: page.nodes.map((stateClass) => {
      // Where a marking is cut short, the places that tell classes apart should be the ones to show.
      const places = stateClass.marking.map(placeText);
      const telling = [...places.filter((place) => !isEverywhere(place)), ...places.filter(isEverywhere)];
      const lines = [[stateClass.id, ...traitsOf(stateClass)].join(" · "), ...wrap(telling)];
      const padding = { width: stateClass.status === "timelock" ? 18 : 10, height: 7 };
      return { stateClass, lines, shape: "box", ...measure(lines, padding) };
    }),
    edges: page.edges.flatMap((edge) => {
      const [from, to] = [positions.get(edge.from), positions.get(edge.to)];
      const caption = edgeText(edge, CAPTION_PART_LENGTH);
      return from === undefined || to === undefined
        ? []
        : [{ edge, caption, from, to, label: measureCaption(caption) }];
    }),
  };
}

/** Classes are wider than they are tall, so a graph that branches a lot reads better from left to right. */
export function isBroad({ nodes, edges }: GraphPage): boolean {
  const depths = new Map(nodes.slice(0, 1).map(({ id }) => [id, 0]));
  const widths: number[] = [];
  for (const [id, depth] of depths) {
    widths[depth] = (widths[depth] ?? 0) + 1;
    for (const { from, to } of edges) if (from === id && !depths.has(to)) depths.set(to, depth + 1);
  }
  return Math.max(...widths) > Math.max(MOST_IN_A_ROW, widths.length);
}

export function traitsOf({ initial, status, postFault, unexplored }: StateClass): string[] {
  const traits = [
    initial && "initial",
    status !== "live" && status,
    postFault && "after fault",
    unexplored && "unexplored",
  ];
  return traits.filter((trait) => trait !== false);
}

/** The names and the label are cut short separately, so that long names do not push the label out. */
export function edgeText({ transitions, label }: GraphEdge, most = Infinity): string {
  const names = transitions.map(({ name }) => name).join(" | ");
  const parts = label === null || label === names ? [names] : [names, label];
  return parts.map((part) => (part.length > most ? shorten(part, most) : part)).join(" : ");
}

export function edgeKey(edge: GraphEdge): string {
  return `${edge.from} ${edge.to} ${edgeText(edge)}`;
}

function wrap(words: string[]): string[] {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < MARKING_LINE_LENGTH) lines.splice(-1, 1, `${last} ${word}`);
    else lines.push(shorten(word));
  }
  const isCut = (index: number) => index === MARKING_LINES - 1 && lines.length > MARKING_LINES;
  return lines.slice(0, MARKING_LINES).map((line, index) => (isCut(index) ? `${line} …` : line));
}
