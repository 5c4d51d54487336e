import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { test } from "node:test";
import { checkOverwrite } from "../src/host/overwrite";

test("a save is judged by the file that its path leads to", async (context) => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "tinalens-"));
  context.after(() => fs.rmSync(folder, { recursive: true }));
  const at = (name: string) => path.join(folder, name);
  for (const name of ["a.NET", "log.csv", "old.scn"]) {
    fs.writeFileSync(at(name), "");
    fs.symlinkSync(name, at(`${name}.scn`));
  }
  await assert.rejects(checkOverwrite(at("a.NET")), /holds a net/);
  await assert.rejects(checkOverwrite(at("a.NET.scn")), /holds a net/);
  await assert.rejects(checkOverwrite(at("log.csv.scn")), /another kind of file/);
  await checkOverwrite(at("old.scn.scn"));
  await checkOverwrite(at("new.scn"));
});
