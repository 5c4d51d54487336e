import type { LayoutEdge, LayoutNode } from "../../shared/layout";
import type { GraphEdge, GraphPage, StateClass } from "../../shared/protocol";
import { shorten } from "../../shared/text";
import { namesOf, placeText } from "../common/marking";
import { measure, measureCaption } from "../common/measure";
import type { Scene } from "../common/use-layout";

const MARKING_LINE_LENGTH = 18;
const MARKING_LINES = 3;
const CAPTION_PART_LENGTH = 20;

export interface GraphScene extends Scene {
  nodes: (LayoutNode & { stateClass: StateClass; lines: string[] })[];
  edges: (LayoutEdge & { edge: GraphEdge; caption: string })[];
}

export function sceneOf(page: GraphPage): GraphScene {
  const positions = new Map(page.nodes.map(({ id }, position) => [id, position]));
  const markings = page.nodes.map(({ marking }) => marking.map(placeText));
  const isEverywhere = (place: string) => markings.length > 1 && markings.every((marking) => marking.includes(place));
  return {
    groups: [],
    nodes: page.nodes.map((stateClass) => {
      // Where a marking is cut short, the places that tell classes apart should be the ones to show.
      const places = stateClass.marking.map(placeText);
      const telling = [...places.filter((place) => !isEverywhere(place)), ...places.filter(isEverywhere)];
      const [trait, ...others] = stateClass.traits;
      const lines = [trait ? `${stateClass.id} · ${trait}` : String(stateClass.id), ...others, ...wrap(telling)];
      const padding = { width: stateClass.status === "timelock" || stateClass.partlyLocked ? 18 : 10, height: 7 };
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

/** The names and the label are cut short separately, so that long names do not push the label out. */
export function edgeText({ transitions, label }: GraphEdge, most = Infinity): string {
  const names = namesOf(transitions);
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
