import assert from "node:assert/strict";
import { test } from "node:test";
import { plainText } from "../src/host/plain-text";
import { summariseDiagnosis } from "../src/host/summaries";

test("a name makes no link and no icon, and reads the same", () => {
  const name = "{[x](command:y) $(alert)}";
  assert.doesNotMatch(plainText(name), /\]\(|\$\(/);
  assert.equal(plainText(name).replaceAll("\u200b", ""), name);
});

test("each verdict has its words", () => {
  const faults = [
    { fault: "a", verdict: "diagnosable", delay: 0 },
    { fault: "b", verdict: "diagnosable", delay: "unbounded" as const },
    { fault: "c", verdict: "not-diagnosable", delay: "unbounded" as const },
    { fault: "d", verdict: "inconclusive", delay: null },
  ];
  assert.equal(
    summariseDiagnosis({ faults, runs: [] }),
    "a: diagnosable within 0; b: diagnosable, with no bound on the delay; c: not diagnosable; d: inconclusive",
  );
});
