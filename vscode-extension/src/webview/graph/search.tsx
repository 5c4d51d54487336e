import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { SearchResult } from "../../shared/protocol";
import { call, type Attempt } from "../common/host";
import { keyHandler } from "../common/keys";

const MOST_MATCHES = 500;

type Found = SearchResult & { position: number };

interface Props {
  attempt: Attempt;
  onMatches: (ids: number[]) => void;
  onVisit: (id: number) => void;
}

/** Searches the whole graph on the server. Enter goes to the next match, Shift+Enter back. */
export function Search({ attempt, onMatches, onVisit }: Props): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  const [found, setFound] = useState<Found | null>(null);

  useEffect(() => {
    const listener = keyHandler({ "/": () => field.current?.select() });
    window.addEventListener("keydown", listener);
    return () => window.removeEventListener("keydown", listener);
  }, []);

  async function advance(query: string, direction: number): Promise<void> {
    const { ids, complete } = found ?? (await call("graphSearch", { query, limit: MOST_MATCHES }));
    if (field.current?.value !== query) return;
    const position = found ? (found.position + direction + ids.length) % ids.length : 0;
    setFound({ ids, complete, position });
    onMatches(ids);
    const id = ids[position];
    if (id !== undefined) onVisit(id);
  }

  return (
    <>
      <input
        ref={field}
        type="search"
        aria-label="Search classes"
        placeholder="Search classes"
        title="A number, a place as in p or p*2, an enabled transition, or words such as deadlock and after fault (/)"
        onInput={() => {
          setFound(null);
          onMatches([]);
        }}
        onKeyDown={({ key, shiftKey, currentTarget: { value } }) => {
          if (key === "Enter" && value.trim()) attempt(advance(value, shiftKey ? -1 : 1));
        }}
      />
      <span class="quiet" role="status" aria-label="Matches">
        {found && describe(found)}
      </span>
    </>
  );
}

function describe({ ids, complete, position }: Found): string {
  if (ids.length === 0) return complete ? "no match" : "no match before the search gave up";
  return `${position + 1} of ${ids.length}${complete && ids.length < MOST_MATCHES ? "" : "+"}`;
}
