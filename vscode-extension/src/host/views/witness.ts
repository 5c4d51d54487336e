import type * as vscode from "vscode";
import { STEPS_PER_PAGE, type Origin } from "../../shared/messages";
import type { CommandResult, Run, RunTitle } from "../../shared/protocol";
import { fileName } from "../documents";
import { execute } from "../execute";
import type { Server } from "../server";
import type { NetView } from "./net";
import type { Content } from "./panel";
import type { Panels } from "./panels";

/** The views of runs. `origin` is the command that can find the run again. */
export class WitnessViews {
  constructor(
    private readonly server: Server,
    private readonly panels: Panels,
    private readonly netView: NetView,
  ) {}

  show(origin: Origin, run: string): void {
    this.panels.show(this.contentOf(origin, { run }));
  }

  restore(tab: vscode.WebviewPanel, origin: Origin, wanted: Partial<RunTitle>): void {
    const result = execute(this.server, origin);
    // The view reports the failure, when it asks for its run.
    result.catch(() => undefined);
    this.panels.adopt(tab, this.contentOf(origin, wanted, result));
  }

  /** With `again`, the run is the one of that result that goes by the same title as before. */
  private contentOf(origin: Origin, before: Partial<RunTitle>, again?: Promise<CommandResult | null>): Content {
    const { uri } = origin.argument;
    const wanted = { ...before };
    return {
      title: `Witness: ${fileName(uri)}`,
      source: uri,
      recipe: () => ({ kind: "witness", origin, wanted }),
      handlers: {
        recompute: async () => {
          const result = await execute(this.server, origin);
          if (result) this.panels.show(this.contentOf(origin, wanted, Promise.resolve(result)));
        },
        run: async ({ from }) => {
          if (again) {
            const result = await again;
            const alike = result?.runs.filter(({ title }) => title === wanted.title) ?? [];
            const found = alike.find(({ run }) => run === wanted.run) ?? alike[0];
            if (!found) return result;
            wanted.run = found.run;
          }
          const page = { uri, run: wanted.run, from, limit: STEPS_PER_PAGE };
          const run = await this.server.request<Run | null>("tinalens/run", page);
          if (run && !("total" in run)) throw new Error("The server is older than the extension. Update it.");
          wanted.title = run?.title ?? wanted.title;
          return run;
        },
        showOtherRun: ({ run }) => {
          this.show(origin, run);
          return Promise.resolve();
        },
        followRun: async ({ copy, position, reveal }) => {
          if (wanted.run === undefined) return;
          const point = { uri, run: wanted.run, copy, position };
          await (reveal ? this.netView.open(point) : this.netView.accompany(point));
        },
      },
    };
  }
}
