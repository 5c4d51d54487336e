import type { Graph, Viz } from "@viz-js/viz";
import type { Layout, LayoutRequest, Point, Route, Size } from "../shared/layout";

const POINTS_PER_INCH = 72;
/** Past this many edges and labels, a layout in ranks can take a minute, and it sprawls. */
const CROWDED = 320;

interface Output {
  bb: string;
  objects?: { name: string; pos: string }[];
  edges?: { id: string; pos: string; lp?: string }[];
}

export function layOut(graphviz: Viz, request: LayoutRequest): Layout {
  const isCrowded = request.edges.length + request.edges.filter(({ label }) => label).length > CROWDED;
  const output = JSON.parse(graphviz.renderString(toGraph(request, isCrowded), { format: "json0" })) as Output;
  const [, , width = 0, height = 0] = output.bb.split(",").map(Number);
  const toPoint = (text: string): Point => {
    const [x = 0, y = 0] = text.replace("e,", "").split(",").map(Number);
    return { x, y: height - y };
  };
  const nodes: Point[] = [];
  for (const { name, pos } of output.objects ?? []) nodes[Number(name)] = toPoint(pos);
  const edges: Route[] = [];
  for (const { id, pos, lp } of output.edges ?? []) {
    const [tip = { x: 0, y: 0 }, ...curve] = pos.split(" ").map(toPoint);
    edges[Number(id)] = { tip, curve, label: lp ? toPoint(lp) : centreOf(curve) };
  }
  return { width, height, nodes, edges, isCrowded };
}

function centreOf(points: Point[]): Point {
  const mean = (axis: keyof Point) => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
  return { x: mean("x"), y: mean("y") };
}

function toGraph({ nodes, edges, sideways }: LayoutRequest, isCrowded: boolean): Graph {
  const inRanks = { rankdir: sideways ? "LR" : "TB", nodesep: sideways ? 0.2 : 0.3, ranksep: 0.4 };
  const bySprings = { layout: "neato", overlap: "false", sep: "+16" };
  return {
    graphAttributes: isCrowded ? bySprings : inRanks,
    edgeAttributes: { len: 2.2 },
    nodeAttributes: { fixedsize: true, label: "" },
    nodes: nodes.map(({ shape, width, height }, index) => ({
      name: String(index),
      attributes: { shape, width: width / POINTS_PER_INCH, height: height / POINTS_PER_INCH },
    })),
    edges: edges.map(({ from, to, label, aside }, index) => ({
      tail: String(from),
      head: String(to),
      attributes: { id: String(index), constraint: !aside, ...(label && !isCrowded && { label: blank(label) }) },
    })),
  };
}

function blank({ width, height }: Size): { html: string } {
  const size = `width="${Math.ceil(width)}" height="${Math.ceil(height)}"`;
  return { html: `<table border="0" fixedsize="true" ${size}><tr><td></td></tr></table>` };
}
