import * as vscode from "vscode";
import type { Recipe } from "../../shared/messages";
import type { Server } from "../server";
import { Steppers } from "../steppers";
import { GraphViews } from "./graph";
import { NetView } from "./net";
import { Panels } from "./panels";
import { WitnessViews } from "./witness";

/** The three kinds of view, which also come back when the window reloads. */
export class Views {
  readonly net: NetView;
  readonly graphs: GraphViews;
  readonly witnesses: WitnessViews;

  constructor(context: vscode.ExtensionContext, server: Server) {
    const panels = new Panels(context, server);
    this.net = new NetView(context, server, panels, new Steppers(context, server));
    this.graphs = new GraphViews(server, panels, this.net);
    this.witnesses = new WitnessViews(server, panels, this.net);
    for (const kind of ["graph", "witness", "net"]) {
      context.subscriptions.push(
        vscode.window.registerWebviewPanelSerializer(`tinalens.${kind}`, {
          deserializeWebviewPanel: (tab, recipe: Recipe | undefined) => {
            this.restore(tab, recipe);
            return Promise.resolve();
          },
        }),
      );
    }
  }

  private restore(tab: vscode.WebviewPanel, recipe: Recipe | undefined): void {
    if (!recipe) tab.dispose();
    else if (recipe.kind === "graph") this.graphs.restore(tab, recipe.origin);
    else if (recipe.kind === "witness") this.witnesses.restore(tab, recipe.origin, recipe.wanted);
    else if (recipe.stepper) this.net.restore(tab, recipe.uri, [{ request: recipe.stepper, isOwn: true }]);
    else this.net.restore(tab, recipe.uri, recipe.runs ?? []);
  }
}
