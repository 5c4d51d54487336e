import type { Graph, Viz } from "@viz-js/viz";
import type { Direction, Layout, LayoutRequest, Point, Route, Size } from "../../shared/layout";
import { spreadOut } from "./author-layout";

const POINTS_PER_INCH = 72;
/** Past this many edges and labels, a layout in ranks can take a minute, and it sprawls. */
const CROWDED = 320;
/** Pictures read best downwards, so one is turned only if that makes it this much larger. */
const GAIN_TO_TURN = 1.15;
/** Below this scale, names cannot be read. */
const TOO_SMALL = 0.5;
const GROUP_PREFIX = "cluster";

interface Output {
  bb: string;
  objects?: { name: string; pos?: string; bb?: string }[];
  edges?: { id: string; pos: string; lp?: string }[];
}

export function layOut(graphviz: Viz, request: LayoutRequest): Layout {
  const places = spreadOut(request.nodes);
  const isCrowded = request.edges.length + request.edges.filter(({ label }) => label).length > CROWDED;
  const towards = (direction: Direction): Layout => {
    const graph = toGraph(request, direction, places, isCrowded);
    const engine = places ? "nop" : isCrowded || direction === "free" ? "neato" : "dot";
    const output = JSON.parse(graphviz.renderString(graph, { format: "json0", engine })) as Output;
    return { ...read(output), direction, isCrowded };
  };

  const room = request.direction;
  if (typeof room === "string") return towards(room);
  const down = towards("down");
  const scaleOf = ({ width, height }: Size) => Math.min(1, room.width / width, room.height / height);
  if (places || isCrowded || scaleOf(down) * GAIN_TO_TURN >= 1) return down;
  const right = towards("right");
  const ranked = scaleOf(right) > scaleOf(down) * GAIN_TO_TURN ? right : down;
  if (!request.mayBeFree || request.groups.length > 0 || scaleOf(ranked) > TOO_SMALL) return ranked;
  const free = towards("free");
  return scaleOf(free) > scaleOf(ranked) * GAIN_TO_TURN ? free : ranked;
}

function read(output: Output): Omit<Layout, "direction" | "isCrowded"> {
  const [left = 0, bottom = 0, right = 0, top = 0] = output.bb.split(",").map(Number);
  const toPoint = (text: string): Point => {
    const [x = 0, y = 0] = text.replace("e,", "").split(",").map(Number);
    return { x: x - left, y: top - y };
  };
  const nodes: Point[] = [];
  const groups: Layout["groups"] = [];
  for (const { name, pos, bb } of output.objects ?? []) {
    if (pos) nodes[Number(name)] = toPoint(pos);
    if (!bb) continue;
    const [x0 = 0, y0 = 0, x1 = 0, y1 = 0] = bb.split(",").map(Number);
    groups[Number(name.slice(GROUP_PREFIX.length))] = { x: x0 - left, y: top - y1, width: x1 - x0, height: y1 - y0 };
  }
  const edges: Route[] = [];
  for (const { id, pos, lp } of output.edges ?? []) {
    const [tip = { x: 0, y: 0 }, ...curve] = pos.split(" ").map(toPoint);
    edges[Number(id)] = { tip, curve, label: lp ? toPoint(lp) : centreOf(curve) };
  }
  return { width: right - left, height: top - bottom, nodes, edges, groups };
}

function centreOf(points: Point[]): Point {
  const mean = (axis: keyof Point) => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
  return { x: mean("x"), y: mean("y") };
}

function toGraph(
  { nodes, edges, groups }: LayoutRequest,
  direction: Direction,
  places: Point[] | null,
  isCrowded: boolean,
): Graph {
  const sideways = direction === "right";
  const inRanks = { rankdir: sideways ? "LR" : "TB", nodesep: sideways ? 0.2 : 0.3, ranksep: 0.35 };
  const bySprings: Graph["graphAttributes"] = isCrowded
    ? { overlap: "false", sep: "+16" }
    : { overlap: "vpsc", sep: "+12", esep: "+4", splines: true };
  const inPlace = { splines: !isCrowded, esep: "+6" };
  const isRanked = !places && !isCrowded && direction !== "free";
  return {
    graphAttributes: places ? inPlace : isRanked ? inRanks : bySprings,
    edgeAttributes: { len: isCrowded ? 2.2 : 1.3 },
    nodeAttributes: { fixedsize: true, label: "" },
    nodes: nodes.map(({ shape, width, height }, index) => ({
      name: String(index),
      attributes: {
        shape,
        width: width / POINTS_PER_INCH,
        height: height / POINTS_PER_INCH,
        ...(places?.[index] && { pos: `${places[index].x},${-places[index].y}` }),
      },
    })),
    edges: edges.map(({ from, to, label, aside }, index) => ({
      tail: String(from),
      head: String(to),
      attributes: { id: String(index), constraint: !aside, ...(label && isRanked && { label: blank(label) }) },
    })),
    subgraphs: (isRanked ? groups : []).map((title, group) => ({
      name: `${GROUP_PREFIX}${group}`,
      graphAttributes: { label: blank(title), labeljust: "l" },
      nodes: nodes.flatMap((node, index) => (node.group === group ? [{ name: String(index) }] : [])),
    })),
  };
}

function blank({ width, height }: Size): { html: string } {
  const size = `width="${Math.ceil(width)}" height="${Math.ceil(height)}"`;
  return { html: `<table border="0" fixedsize="true" ${size}><tr><td></td></tr></table>` };
}
