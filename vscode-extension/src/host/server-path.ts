import fs from "node:fs/promises";
import os from "node:os";
import path from "node:path";

export function bundledServerPath(extensionFolder: string): string {
  return path.join(extensionFolder, "server", process.platform === "win32" ? "tinalens.exe" : "tinalens");
}

export function expandHome(configured: string): string {
  return /^~[/\\]/.test(configured) ? path.join(os.homedir(), configured.slice(2)) : configured;
}

/**
 * The path at which `program` can be run. Some archivers and file synchronisers drop the execute bit.
 * It is set again in place or, where the folder is not ours to change, on a copy in `spareFolder`.
 */
export async function makeExecutable(program: string, spareFolder: string): Promise<string> {
  const check = () => fs.access(program, fs.constants.X_OK);
  try {
    await check().catch(() => fs.chmod(program, 0o755).then(check));
    return program;
  } catch {
    const copy = path.join(spareFolder, path.basename(program));
    // Another window may be running the last copy, which can be replaced but not written to.
    const draft = `${copy}.${process.pid}`;
    await fs.mkdir(spareFolder, { recursive: true });
    await fs.copyFile(program, draft);
    await fs.chmod(draft, 0o755);
    await fs.rename(draft, copy);
    return copy;
  }
}
