import * as esbuild from "esbuild";
import path from "node:path";

export const extensionFolder = path.resolve(__dirname, "..");

/** Writes `dist/`, and returns the source files that went into it. */
export async function bundle(): Promise<string[]> {
  const common = {
    absWorkingDir: extensionFolder,
    outdir: "dist",
    bundle: true,
    minify: true,
    metafile: true,
  } satisfies esbuild.BuildOptions;
  const results = await Promise.all([
    esbuild.build({
      ...common,
      entryPoints: { extension: "src/host/extension.ts", layout: "src/host/views/layout-worker.ts" },
      platform: "node",
      target: "node20",
      external: ["vscode"],
    }),
    esbuild.build({
      ...common,
      entryPoints: [
        { in: "src/webview/main.tsx", out: "views" },
        { in: "src/webview/styles/main.css", out: "views" },
      ],
      target: "chrome122",
    }),
  ]);
  return results.flatMap((result) => Object.keys(result.metafile.inputs));
}
