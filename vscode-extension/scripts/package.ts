// Builds tinalens.vsix for this platform, with the server inside.

import { createVSIX } from "@vscode/vsce";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { bundledServerPath } from "../src/host/server-path";
import { bundle, extensionFolder } from "./bundle";
import { thirdPartyNotices } from "./notices";

const repository = path.dirname(extensionFolder);

async function main(): Promise<void> {
  const server = bundledServerPath(extensionFolder);
  fs.rmSync(path.dirname(server), { recursive: true, force: true });
  fs.mkdirSync(path.dirname(server));
  fs.copyFileSync(prebuiltServer() ?? buildServer(), server);
  fs.chmodSync(server, 0o755);

  const licences = ["LICENSE-MIT", "LICENSE-APACHE"].map((name) =>
    fs.readFileSync(path.join(repository, name), "utf8"),
  );
  const choice = "tinalens is under either of these two licences, at your option.";
  fs.writeFileSync(path.join(extensionFolder, "LICENSE.txt"), [choice, ...licences].join("\n\n"));
  fs.writeFileSync(path.join(extensionFolder, "THIRD-PARTY-NOTICES.txt"), thirdPartyNotices(await bundle()));

  await createVSIX({
    cwd: extensionFolder,
    packagePath: path.join(extensionFolder, "tinalens.vsix"),
    target: currentTarget(),
    dependencies: false,
    allowMissingRepository: true,
  });
}

function prebuiltServer(): string | undefined {
  const server = process.env.TINALENS_SERVER;
  // npm runs scripts in this package's folder, and keeps the caller's in INIT_CWD.
  return server ? path.resolve(process.env.INIT_CWD ?? ".", server) : undefined;
}

/** Asks cargo where the program is, since its configuration can move the target folder. */
function buildServer(): string {
  const messages = execFileSync(
    "cargo",
    ["build", "--release", "--bin", "tinalens", "--message-format=json-render-diagnostics"],
    { cwd: repository, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"], maxBuffer: Infinity },
  );
  const executable = messages
    .trim()
    .split("\n")
    .map((line) => (JSON.parse(line) as { executable?: string | null }).executable)
    .findLast(Boolean);
  if (!executable) throw new Error("cargo built no tinalens program");
  return executable;
}

function currentTarget(): string {
  const system = fs.existsSync("/etc/alpine-release") ? "alpine" : process.platform;
  return `${system}-${process.arch === "arm" ? "armhf" : process.arch}`;
}

void main();
