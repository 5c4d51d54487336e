import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { test } from "node:test";
import { makeExecutable } from "../src/host/server-path";

test("a server without its execute bit is mended in place, or else copied", async (context) => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "tinalens-"));
  context.after(() => fs.rmSync(folder, { recursive: true }));
  const [program, spare] = [path.join(folder, "server"), path.join(folder, "spare")];
  const run = async () => {
    fs.chmodSync(program, 0o644);
    const mended = await makeExecutable(program, spare);
    assert.equal(execFileSync(mended, { encoding: "utf8" }), "runs\n");
    return path.dirname(mended);
  };
  await assert.rejects(makeExecutable(program, spare), { code: "ENOENT" });

  fs.writeFileSync(program, "#!/bin/sh\necho runs\n");
  assert.equal(await run(), folder);
  const chmod = context.mock.method(fs.promises, "chmod");
  chmod.mock.mockImplementationOnce(() => Promise.reject(new Error("read-only file system")));
  assert.equal(await run(), spare);
});
