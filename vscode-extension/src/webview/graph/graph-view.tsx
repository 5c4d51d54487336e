import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import type { GraphEdge, GraphPage } from "../../shared/protocol";
import { count } from "../../shared/text";
import { Banner } from "../common/banner";
import { SvgButtons } from "../common/export-buttons";
import { call, highlight, useFailure, useSource } from "../common/host";
import { useLayout } from "../common/use-layout";
import { ClassDetails } from "./class-details";
import { GraphPicture, type Selection } from "./graph-picture";
import { expand, idsOf, pageAround, pageOf, type FetchPage } from "./paging";
import { edgeKey, sceneOf } from "./scene";
import { Search } from "./search";

const fetchPage: FetchPage = (request) => call("graphPage", request);

export function GraphView(): JSX.Element {
  const [failure, attempt] = useFailure();
  const [page, turnPage] = usePage();
  const [selection, setSelection] = useState<Selection>({ id: 0 });
  const [matches, setMatches] = useState<number[]>([]);
  const layout = useLayout(useMemo(() => page && sceneOf(page), [page]));

  useSource(() => attempt(turnPage((shown) => (shown ? pageOf(fetchPage, idsOf(shown)) : pageAround(fetchPage, 0)))));

  function visit(id: number): void {
    setSelection({ id });
    void highlight([]);
    attempt(
      turnPage((shown) => {
        const stateClass = shown?.nodes.find((node) => node.id === id);
        if (!shown || !stateClass) return pageAround(fetchPage, id);
        return stateClass.more ? expand(fetchPage, shown, id) : shown;
      }),
    );
  }

  function chooseEdge(edge: GraphEdge): void {
    setSelection({ id: edge.from, edge: edgeKey(edge) });
    attempt(highlight(edge.transitions));
  }

  if (!page) return <Banner text={failure} attempt={attempt} />;
  const selected = page.nodes.find(({ id }) => id === selection.id);
  return (
    <>
      <header>
        <h1>{page.title}</h1>
        <p class="quiet">
          {summarise(page)}
          {layout.isBusy && " · laying out…"}
        </p>
        <div class="toolbar">
          <Search attempt={attempt} onMatches={setMatches} onVisit={visit} />
          <button title="Go to the initial class" onClick={() => visit(0)}>
            Start
          </button>
          <span class="quiet">Export</span>
          <SvgButtons attempt={attempt} />
          <button title="Save the whole graph" onClick={() => attempt(call("graphExport", "dot"))}>
            DOT
          </button>
          <button title="Save the whole graph" onClick={() => attempt(call("graphExport", "aut"))}>
            AUT
          </button>
        </div>
      </header>
      <Banner
        text={failure ?? layout.failure ?? (page.stale && "Stale: the net has changed since this graph was computed.")}
        attempt={attempt}
      />
      <Banner text={!page.summary.complete && "Incomplete: the budget ran out before the whole graph was explored."} />
      <Banner text={page.lacksMarks && "In a graph this large, some classes after a fault lack their mark."} />
      {layout.picture ? (
        <GraphPicture
          {...layout.picture}
          selection={selection}
          matches={matches}
          isPart={layout.picture.scene.nodes.length < page.summary.classes && selection.id !== 0}
          onClass={({ id }) => visit(id)}
          onEdge={chooseEdge}
        />
      ) : (
        <div class="canvas" />
      )}
      {selected ? (
        <ClassDetails
          stateClass={selected}
          edges={page.edges.filter(({ from }) => from === selected.id)}
          selectedEdge={selection.edge}
          onEdge={chooseEdge}
          onVisit={visit}
          onRun={() => attempt(call("runToClass", selected.id))}
        />
      ) : (
        <div class="details" />
      )}
    </>
  );
}

type Turn = (shown: GraphPage | null) => GraphPage | Promise<GraphPage>;

/** The page on show. Turns wait for each other, so that a refresh cannot undo an expansion. */
function usePage(): [GraphPage | null, (turn: Turn) => Promise<void>] {
  const [page, setPage] = useState<GraphPage | null>(null);
  const latest = useRef(Promise.resolve(page));
  function turnPage(turn: Turn): Promise<void> {
    const before = latest.current;
    const after = before.then(turn);
    latest.current = after.catch(() => before);
    return after.then(setPage);
  }
  return [page, turnPage];
}

function summarise({ summary, nodes }: GraphPage): string {
  const size = `${count(summary.classes, "class", "classes")}, ${count(summary.edges, "edge")}`;
  return nodes.length < summary.classes ? `${size} · ${nodes.length} shown, ⊕ has more` : size;
}
