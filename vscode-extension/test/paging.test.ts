import assert from "node:assert/strict";
import { test } from "node:test";
import {
  expand,
  idsOf,
  MOST_SHOWN,
  NEIGHBOURHOOD,
  pageAround,
  WHOLE_GRAPH,
  type FetchPage,
} from "../src/webview/graph/paging";

/** A graph in which each class leads to the next. */
function chain(classes: number): FetchPage {
  return ({ ids, radius, limit }) => {
    const reached = ids.flatMap((id) => Array.from({ length: radius + 1 }, (_, distance) => id + distance));
    const nodes = [...new Set(reached)].filter((id) => id < classes).slice(0, limit);
    const marks = { initial: false, postFault: false, onlyAfterFault: false, partlyLocked: false, traits: [] };
    const rest = { ...marks, marking: [], domain: [], more: false, unexplored: false };
    return Promise.resolve({
      stale: false,
      title: "chain",
      summary: { places: 1, transitions: 1, classes, edges: classes - 1, markings: classes, dead: 1, complete: true },
      lacksMarks: false,
      nodes: nodes.map((id) => ({ id, status: "live", ...rest })),
      edges: [],
    });
  };
}

test("a small graph opens whole, and a larger one on a neighbourhood", async () => {
  assert.equal((await pageAround(chain(WHOLE_GRAPH), 0)).nodes.length, WHOLE_GRAPH);
  assert.equal((await pageAround(chain(WHOLE_GRAPH + 1), 0)).nodes.length, NEIGHBOURHOOD);
});

test("a long walk drops the classes that were shown first", async () => {
  const fetchPage = chain(1000);
  let page = await pageAround(fetchPage, 0);
  for (let id = NEIGHBOURHOOD - 1; id < 500; id++) page = await expand(fetchPage, page, id);
  assert.deepEqual(
    idsOf(page),
    Array.from({ length: MOST_SHOWN }, (_, index) => 501 - MOST_SHOWN + index),
  );
});
