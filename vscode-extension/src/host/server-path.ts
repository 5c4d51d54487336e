import os from "node:os";
import path from "node:path";

export function bundledServerPath(extensionFolder: string): string {
  return path.join(extensionFolder, "server", process.platform === "win32" ? "tinalens.exe" : "tinalens");
}

export function expandHome(configured: string): string {
  return /^~[/\\]/.test(configured) ? path.join(os.homedir(), configured.slice(2)) : configured;
}
