import { render, type FunctionComponent } from "preact";
import type { ViewKind } from "../shared/messages";
import { GraphView } from "./graph/graph-view";
import { NetView } from "./net/net-view";
import { WitnessView } from "./witness/witness-view";

const VIEWS: Record<ViewKind, FunctionComponent> = { graph: GraphView, witness: WitnessView, net: NetView };

const View = VIEWS[document.body.dataset.view as ViewKind];
render(<View />, document.body.appendChild(document.createElement("main")));
