import fs from "node:fs";
import path from "node:path";
import { extensionFolder } from "./bundle";

/** The licence of every package that has a file among `bundledFiles`. */
export function thirdPartyNotices(bundledFiles: string[]): string {
  const folders = bundledFiles.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  return [...new Set(folders)]
    .sort()
    .map((folder) => noticeOf(path.join(extensionFolder, folder)))
    .join(`\n\n${"-".repeat(80)}\n\n`);
}

function noticeOf(folder: string): string {
  const manifest = fs.readFileSync(path.join(folder, "package.json"), "utf8");
  const { name, version } = JSON.parse(manifest) as { name: string; version: string };
  const ownLicence = fs.readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  // A package that ships no licence file needs one in `notices/`, or packaging fails.
  const licence = ownLicence
    ? path.join(folder, ownLicence)
    : path.join(extensionFolder, "notices", `${path.basename(name)}.txt`);
  return `${name} ${version}\n\n${fs.readFileSync(licence, "utf8").trim()}`;
}
