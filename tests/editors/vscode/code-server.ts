import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";

export const repository = path.resolve(import.meta.dirname, "../../..");

export interface CodeServer {
  address: string;
  /** A scratch folder, removed by `stop`. */
  folder: string;
  stop: () => Promise<void>;
}

/** Starts VS Code on a free local port, with nothing in it but the packaged extension. */
export async function startCodeServer(): Promise<CodeServer> {
  const installation = process.env.CODE_SERVER;
  if (!installation) throw new Error("Start these tests with tests/editors/run.");
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "tinalens-"));
  const node = path.join(installation, "node/bin/node");
  const command = [
    path.join(installation, "node_modules/code-server/out/node/entry.js"),
    `--user-data-dir=${folder}/data`,
    `--extensions-dir=${folder}/extensions`,
  ];
  const env = {
    ...process.env,
    XDG_CONFIG_HOME: folder,
    XDG_DATA_HOME: folder,
    XDG_CACHE_HOME: folder,
    EXTENSIONS_GALLERY: "{}",
  };
  execFileSync(node, [...command, "--install-extension", path.join(repository, "vscode-extension/tinalens.vsix")], {
    env,
  });

  // Some ways of installing drop the execute bit of the server, so the first test has to do without it.
  for (const file of fs.readdirSync(`${folder}/extensions`, { recursive: true, encoding: "utf8" })) {
    if (file.endsWith("server/tinalens")) fs.chmodSync(path.join(folder, "extensions", file), 0o644);
  }

  const options = ["--bind-addr=127.0.0.1:0", "--auth=none"];
  const disabled = ["telemetry", "update-check", "workspace-trust", "proxy"].map((feature) => `--disable-${feature}`);
  // In a process group of its own, so that its extension hosts and their servers end with it.
  const child = spawn(node, [...command, ...options, ...disabled], {
    env,
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const exited = once(child, "exit");
  const stop = async () => {
    if (child.pid && child.exitCode === null) process.kill(-child.pid, "SIGKILL");
    await exited;
    fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  };

  for await (const line of readline.createInterface(child.stdout)) {
    const address = /listening on (http:\S+)/.exec(line)?.[1];
    if (!address) continue;
    child.stdout.resume();
    return { address, folder, stop };
  }
  throw new Error("code-server ended before it listened.");
}
