import type { LayoutNode, Point } from "../../shared/layout";

/** The room to leave between two nodes, which an arrow needs. */
const GAP = 26;
/** One pair of nodes that the author drew very close may stretch the picture this much more than most need. */
const MOST_STRETCH = 2;

/**
 * The author's positions, scaled so that the nodes do not overlap: ours hold their names, and are
 * larger than those of the tool that drew them. Null if a node has no position, or if most lie on
 * top of another, as they do in files whose writer gives every node the same one.
 */
export function spreadOut(nodes: LayoutNode[]): Point[] | null {
  const placed = nodes.flatMap(({ at, width, height }) => (at ? [{ ...at, width, height }] : []));
  if (placed.length < nodes.length || nodes.length < 2) return null;

  const scaleToPart = (one: (typeof placed)[number], other: typeof one) =>
    Math.min(
      ((one.width + other.width) / 2 + GAP) / Math.abs(one.x - other.x),
      ((one.height + other.height) / 2 + GAP) / Math.abs(one.y - other.y),
    );
  const needs = placed
    .map((one) => Math.max(...placed.map((other) => (one === other ? 0 : scaleToPart(one, other)))))
    .sort((left, right) => (left === right ? 0 : left - right));
  const usual = needs[Math.floor(needs.length / 2)] ?? Infinity;
  if (usual === Infinity) return null;
  const scale = needs.findLast((need) => need <= usual * MOST_STRETCH) ?? usual;

  // What still overlaps moves down, by as little as it takes.
  const settled: typeof placed = [];
  for (const node of placed) {
    const moved = { ...node, x: node.x * scale, y: node.y * scale };
    while (settled.some((other) => scaleToPart(moved, other) > 1.001)) moved.y += GAP / 2;
    settled.push(moved);
  }
  return settled.map(({ x, y }) => ({ x, y }));
}
