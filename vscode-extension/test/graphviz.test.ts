import { instance } from "@viz-js/viz";
import assert from "node:assert/strict";
import { test } from "node:test";
import { layOut } from "../src/host/views/graphviz";
import type { Layout, LayoutRequest } from "../src/shared/layout";

async function lay(request: Pick<LayoutRequest, "nodes" | "edges"> & Partial<LayoutRequest>): Promise<Layout> {
  return layOut(await instance(), { direction: "down", groups: [], ...request });
}

const node = { shape: "box", width: 80, height: 30 } as const;

test("routes come back in the order asked, each ending on its target", async () => {
  const label = { width: 40, height: 15 };
  const edges = [
    { from: 2, to: 0, label },
    { from: 0, to: 1, label: null },
    { from: 1, to: 1, label },
    { from: 0, to: 1, label },
    { from: 1, to: 2, label, aside: true },
  ];
  const layout = await lay({ nodes: [node, node, node], edges });
  edges.forEach((edge, index) => {
    const [route, target] = [layout.edges[index], layout.nodes[edge.to]];
    assert.ok(route && target);
    assert.ok(Math.abs(route.tip.x - target.x) <= 42 && Math.abs(route.tip.y - target.y) <= 17, `edge ${index}`);
    assert.equal(route.curve.length % 3, 1);
  });
});

test("a successor lies below its predecessor", async () => {
  const { nodes } = await lay({ nodes: [node, node], edges: [{ from: 0, to: 1, label: null }] });
  assert.ok(nodes[0] && nodes[1] && nodes[0].y < nodes[1].y);
});

test("a dense graph trades curves for speed, and keeps every edge", async () => {
  const edges = Array.from({ length: 480 }, (_, index) => ({
    from: index % 60,
    to: (index * index) % 59,
    label: node,
  }));
  const layout = await lay({ nodes: Array.from({ length: 60 }, () => node), edges });
  assert.ok(layout.isCrowded);
  assert.equal(layout.edges.filter(({ label }) => Number.isFinite(label.x + label.y)).length, edges.length);
});

test("an empty net has an empty layout", async () => {
  assert.deepEqual((await lay({ nodes: [], edges: [] })).nodes, []);
});

test("a picture turns to fill the room that it has", async () => {
  const nodes = Array.from({ length: 12 }, () => node);
  const edges = nodes.slice(1).map((_, from) => ({ from, to: from + 1, label: null }));
  assert.equal((await lay({ nodes, edges, direction: { width: 1200, height: 300 } })).direction, "right");
  assert.equal((await lay({ nodes, edges, direction: { width: 300, height: 600 } })).direction, "down");
});

test("a group's frame holds its nodes and no other", async () => {
  const nodes = [0, 1, undefined, 0, 1].map((group) => ({ ...node, group }));
  const edges = nodes.slice(1).map((_, from) => ({ from, to: from + 1, label: null }));
  const layout = await lay({ nodes, edges, groups: [node, node] });
  const frames = layout.nodes.map(({ x, y }) =>
    layout.groups.findIndex(
      (frame) => x > frame.x && x < frame.x + frame.width && y > frame.y && y < frame.y + frame.height,
    ),
  );
  assert.deepEqual(frames, [0, 1, -1, 0, 1]);
});

test("an author's layout keeps its shape, and no two nodes overlap", async () => {
  const drawn = [
    [0, 0],
    [-30, 0],
    [0, 40],
    [60, 40],
    [90, 0],
    [90, 0],
  ] as const;
  const nodes = drawn.map(([x, y]) => ({ ...node, at: { x, y } }));
  const edges = [0, 1, 5].map((to) => ({ from: 1, to, label: node }));
  const layout = await lay({ nodes, edges });
  const [origin, left, below] = layout.nodes;
  assert.ok(origin && left && below);
  assert.deepEqual([left.y, below.x], [origin.y, origin.x]);
  assert.ok(Math.abs((origin.x - left.x) / (below.y - origin.y) - 30 / 40) < 0.01);
  for (const one of layout.nodes) {
    const near = layout.nodes.filter(
      ({ x, y }) => Math.abs(x - one.x) < node.width && Math.abs(y - one.y) < node.height,
    );
    assert.equal(near.length, 1);
    assert.ok(one.x > 0 && one.x < layout.width && one.y > 0 && one.y < layout.height);
  }
  assert.equal(layout.edges.filter(({ curve }) => curve.length % 3 === 1).length, edges.length);
});

test("positions that are all the same are no layout", async () => {
  const stacked = { ...node, at: { x: 0, y: 0 } };
  const edges = [{ from: 0, to: 1, label: null }];
  assert.deepEqual(await lay({ nodes: [stacked, stacked], edges }), await lay({ nodes: [node, node], edges }));
});

test("a long cycle is drawn as a ring, if it may leave its ranks", async () => {
  const nodes = Array.from({ length: 30 }, () => node);
  const edges = nodes.map((_, from) => ({ from, to: (from + 1) % nodes.length, label: null }));
  const request = { nodes, edges, direction: { width: 600, height: 600 } };
  assert.equal((await lay(request)).direction, "down");
  assert.equal((await lay({ ...request, mayBeFree: true })).direction, "free");
});
