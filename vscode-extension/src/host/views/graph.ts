import * as vscode from "vscode";
import type { Origin } from "../../shared/messages";
import type { RunReference } from "../../shared/protocol";
import { fileName } from "../documents";
import { execute, titleOf } from "../execute";
import { askExportTarget } from "../pickers";
import type { Server } from "../server";
import type { NetView } from "./net";
import type { Content } from "./panel";
import type { Panels } from "./panels";

/** The views of class graphs. */
export class GraphViews {
  constructor(
    private readonly server: Server,
    private readonly panels: Panels,
    private readonly netView: NetView,
  ) {}

  show(origin: Origin, graph: number): void {
    this.panels.show(this.contentOf(origin, Promise.resolve(graph)));
  }

  restore(tab: vscode.WebviewPanel, origin: Origin): void {
    this.panels.adopt(tab, this.contentOf(origin, this.compute(origin)));
  }

  private async compute(origin: Origin): Promise<number | undefined> {
    return (await execute(this.server, origin))?.graph ?? undefined;
  }

  private contentOf(origin: Origin, computed: Promise<number | undefined>): Content {
    const { uri } = origin.argument;
    const number = computed.then((graph) => graph ?? Promise.reject(new Error("The graph was not computed.")));
    // The view reports the failure, when it asks for its first page.
    number.catch(() => undefined);
    const request = async <Result>(method: string, parameters: object) =>
      this.server.request<Result>(`tinalens/${method}`, { ...parameters, graph: await number });
    return {
      title: `${titleOf(origin)}: ${fileName(uri)}`,
      source: uri,
      recipe: () => ({ kind: "graph", origin }),
      handlers: {
        recompute: async () => {
          const graph = await this.compute(origin);
          if (graph !== undefined) this.show(origin, graph);
        },
        graphPage: (page) => request("graphPage", page),
        graphSearch: (search) => request("graphSearch", search),
        graphExport: async (format) => {
          const target = await askExportTarget(uri, format);
          if (!target) return;
          await vscode.window.withProgress(
            { location: vscode.ProgressLocation.Notification, title: "Exporting the graph" },
            () => request("graphExport", { format, target: target.toString() }),
          );
        },
        runToClass: async (id) => this.netView.open(await request<RunReference>("graphRun", { id })),
      },
      // This fails only when the server has stopped, which frees the graph as well.
      release: () => void request("graphClose", {}).catch(() => undefined),
    };
  }
}
