// Whether a file that the user saves to may be replaced.

import fs from "node:fs/promises";
import path from "node:path";

const NEVER_OVERWRITTEN = [".net", ".tpn", ".ndr", ".pnml", ".ltl"];

/** The dialog asks about the name, so this looks at the file that its links lead to. */
export async function checkOverwrite(named: string): Promise<void> {
  const real = await fs.realpath(named).catch(() => undefined);
  if (real === undefined) return;
  const ending = (file: string) => path.extname(file).toLowerCase();
  if (NEVER_OVERWRITTEN.includes(ending(real))) {
    throw new Error(`${real} holds a net or its formulas, and is not overwritten.`);
  }
  if (ending(real) !== ending(named)) {
    throw new Error(`${named} is a link to ${real}, which is another kind of file.`);
  }
}
