import { useEffect, useRef, useState } from "preact/hooks";
import type { CallMessage, Calls, HostMessage } from "../../shared/messages";
import type { Location } from "../../shared/protocol";
import { messageOf } from "../../shared/text";

const vscode = acquireVsCodeApi();
const pending = new Map<string, { resolve: (result: unknown) => void; reject: (error: Error) => void }>();
const changeListeners = new Set<() => void>();

window.addEventListener("message", ({ data }: MessageEvent<HostMessage>) => {
  if (data.type === "changed") {
    for (const listener of changeListeners) listener();
    return;
  }
  vscode.setState(data.recipe);
  if (data.type === "result") pending.get(data.id)?.resolve(data.result);
  else pending.get(data.id)?.reject(new Error(data.message));
  pending.delete(data.id);
});

export function call<Name extends keyof Calls>(name: Name, parameter: Calls[Name][0]): Promise<Calls[Name][1]> {
  // Random, because a late answer to the page that this one replaced must match nothing.
  const id = crypto.randomUUID();
  return new Promise((resolve, reject) => {
    pending.set(id, { resolve, reject });
    vscode.postMessage({ id, name, parameter } satisfies CallMessage);
  });
}

export function highlight(items: { location: Location | null; note?: string }[]): Promise<unknown> {
  return call(
    "highlight",
    items.flatMap(({ location, note }) => (location ? [{ location, note }] : [])),
  );
}

/** Calls `load` at first, and again whenever the source may have changed. */
export function useSource(load: () => void): void {
  const latest = useRef(load);
  latest.current = load;
  useEffect(() => {
    const listener = () => {
      latest.current();
    };
    listener();
    changeListeners.add(listener);
    return () => changeListeners.delete(listener);
  }, []);
}

export type Attempt = (work: Promise<unknown>) => void;

/** Why the last piece of work given to `attempt` failed, if it did. */
export function useFailure(): [failure: string | null, attempt: Attempt] {
  const [failure, setFailure] = useState<string | null>(null);
  const attempt: Attempt = (work) => void work.then(() => null, messageOf).then(setFailure);
  return [failure, attempt];
}
