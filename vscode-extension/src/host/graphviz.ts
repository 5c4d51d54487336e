import type { Graph, Viz } from "@viz-js/viz";
import type { Layout, LayoutRequest, Point, Route, Size } from "../shared/layout";

const POINTS_PER_INCH = 72;
/** Past this many edges, the best layout takes seconds; a good one will do. */
const CROWDED = 150;

interface Output {
  bb: string;
  objects?: { name: string; pos: string }[];
  edges?: { id: string; pos: string; lp?: string }[];
}

export function layOut(graphviz: Viz, request: LayoutRequest): Layout {
  const output = JSON.parse(graphviz.renderString(toGraph(request), { format: "json0" })) as Output;
  const [, , width = 0, height = 0] = output.bb.split(",").map(Number);
  const toPoint = (text: string): Point => {
    const [x = 0, y = 0] = text.replace("e,", "").split(",").map(Number);
    return { x, y: height - y };
  };
  const nodes: Point[] = [];
  for (const { name, pos } of output.objects ?? []) nodes[Number(name)] = toPoint(pos);
  const edges: Route[] = [];
  for (const { id, pos, lp } of output.edges ?? []) {
    const [tip = "", ...curve] = pos.split(" ");
    edges[Number(id)] = { tip: toPoint(tip), curve: curve.map(toPoint), label: lp ? toPoint(lp) : null };
  }
  return { width, height, nodes, edges };
}

function toGraph({ nodes, edges, sideways }: LayoutRequest): Graph {
  const effort = edges.length > CROWDED ? { nslimit: 1, nslimit1: 1, mclimit: 0.2 } : undefined;
  return {
    graphAttributes: { rankdir: sideways ? "LR" : "TB", nodesep: sideways ? 0.2 : 0.3, ranksep: 0.4, ...effort },
    nodeAttributes: { fixedsize: true, label: "" },
    nodes: nodes.map(({ shape, width, height }, index) => ({
      name: String(index),
      attributes: { shape, width: width / POINTS_PER_INCH, height: height / POINTS_PER_INCH },
    })),
    edges: edges.map(({ from, to, label, aside }, index) => ({
      tail: String(from),
      head: String(to),
      attributes: { id: String(index), constraint: !aside, ...(label && { label: blank(label) }) },
    })),
  };
}

function blank({ width, height }: Size): { html: string } {
  const size = `width="${Math.ceil(width)}" height="${Math.ceil(height)}"`;
  return { html: `<table border="0" fixedsize="true" ${size}><tr><td></td></tr></table>` };
}
