import { instance } from "@viz-js/viz";
import { parentPort, workerData } from "node:worker_threads";
import type { LayoutRequest } from "../../shared/layout";
import { layOut } from "./graphviz";

void instance().then((graphviz) => parentPort?.postMessage(layOut(graphviz, workerData as LayoutRequest)));
