import { instance } from "@viz-js/viz";
import assert from "node:assert/strict";
import { test } from "node:test";
import { layOut } from "../src/host/graphviz";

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
  const layout = layOut(await instance(), { nodes: [node, node, node], edges });
  edges.forEach((edge, index) => {
    const [route, target] = [layout.edges[index], layout.nodes[edge.to]];
    assert.ok(route && target);
    assert.ok(Math.abs(route.tip.x - target.x) <= 42 && Math.abs(route.tip.y - target.y) <= 17, `edge ${index}`);
    assert.equal(route.curve.length % 3, 1);
  });
});

test("a successor lies below its predecessor", async () => {
  const { nodes } = layOut(await instance(), { nodes: [node, node], edges: [{ from: 0, to: 1, label: null }] });
  assert.ok(nodes[0] && nodes[1] && nodes[0].y < nodes[1].y);
});

test("a dense graph trades curves for speed, and keeps every edge", async () => {
  const edges = Array.from({ length: 480 }, (_, index) => ({
    from: index % 60,
    to: (index * index) % 59,
    label: node,
  }));
  const layout = layOut(await instance(), { nodes: Array.from({ length: 60 }, () => node), edges });
  assert.ok(layout.isCrowded);
  assert.equal(layout.edges.filter(({ label }) => Number.isFinite(label.x + label.y)).length, edges.length);
});

test("an empty net has an empty layout", async () => {
  assert.deepEqual(layOut(await instance(), { nodes: [], edges: [] }).nodes, []);
});
