import assert from "node:assert/strict";
import { test } from "node:test";
import { plainText } from "../src/host/plain-text";
import { dateOnLap } from "../src/shared/dates";

test("a name makes no link and no icon, and reads the same", () => {
  const name = "{[x](command:y) $(alert)}";
  assert.doesNotMatch(plainText(name), /\]\(|\$\(/);
  assert.equal(plainText(name).replaceAll("\u200b", ""), name);
});

test("dates on later laps are exact, and in their lowest terms", () => {
  assert.equal(dateOnLap("7/2", "5/2", 0), "7/2");
  assert.equal(dateOnLap("7/2", "5/2", 1), "6");
  assert.equal(dateOnLap("1/6", "1/3", 4), "3/2");
  assert.equal(dateOnLap("0", "0", 3), "0");
  assert.equal(dateOnLap("9007199254740992", "1", 1), "9007199254740993");
});
