import { once } from "node:events";
import path from "node:path";
import { Worker } from "node:worker_threads";
import type { Layout, LayoutRequest } from "../../shared/layout";

const TIME_LIMIT_MS = 30_000;

/**
 * Runs Graphviz on a thread of its own, where it blocks neither the view nor other extensions, and
 * spares the view's security policy an exception for WebAssembly.
 */
export class LayoutThread {
  private running: AbortController | undefined;

  /** Gives up the layout before this one, which the view no longer wants. */
  async layOut(request: LayoutRequest): Promise<Layout> {
    this.dispose();
    const running = (this.running = new AbortController());
    const worker = new Worker(path.join(__dirname, "layout.js"), { workerData: request });
    const timer = setTimeout(() => {
      running.abort();
    }, TIME_LIMIT_MS);
    try {
      const [layout] = (await once(worker, "message", { signal: running.signal })) as [Layout];
      return layout;
    } catch (error) {
      throw running.signal.aborted ? new Error("This part is too dense to lay out.") : error;
    } finally {
      clearTimeout(timer);
      void worker.terminate();
    }
  }

  dispose(): void {
    this.running?.abort();
  }
}
