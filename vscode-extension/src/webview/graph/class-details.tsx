import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { GraphEdge, StateClass } from "../../shared/protocol";
import { MarkingList } from "../common/marking";
import { edgeKey, edgeText } from "./scene";

interface Props {
  stateClass: StateClass;
  edges: GraphEdge[];
  selectedEdge: string | undefined;
  onEdge: (edge: GraphEdge) => void;
  onVisit: (id: number) => void;
  onRun: () => void;
}

export function ClassDetails({ stateClass, edges, selectedEdge, onEdge, onVisit, onRun }: Props): JSX.Element {
  const { id, marking, domain, more } = stateClass;
  const panel = useRef<HTMLElement>(null);
  // The button that led here is gone. Without this, a walk by keyboard would start over from the top.
  useLayoutEffect(() => {
    if (document.hasFocus() && document.activeElement === document.body && id !== 0) panel.current?.focus();
  }, [id]);

  return (
    <aside ref={panel} class="details" aria-label="Selected class" tabIndex={-1}>
      <div class="toolbar">
        <h2>{[`Class ${id}`, ...stateClass.traits].join(" · ")}</h2>
        {!stateClass.initial && <button onClick={onRun}>Show a run to this class</button>}
      </div>
      <div class="columns">
        <MarkingList title="Marking" marking={marking} />
        <section aria-label="Firing domain">
          <h3>Firing domain</h3>
          <ul class="code">
            {domain.map((constraint) => (
              <li key={constraint}>{constraint}</li>
            ))}
            {domain.length === 0 && <li class="quiet">nothing is enabled</li>}
          </ul>
        </section>
        <section aria-label="Successors">
          <h3>Successors</h3>
          <ul>
            {edges.map((edge) => (
              <li key={edgeKey(edge)}>
                <button
                  class="link"
                  title="Show in the source"
                  aria-pressed={edgeKey(edge) === selectedEdge}
                  onClick={() => onEdge(edge)}
                >
                  {edgeText(edge)}
                </button>
                {" → "}
                <button class="link" aria-label={`Go to class ${edge.to}`} onClick={() => onVisit(edge.to)}>
                  {edge.to}
                </button>
              </li>
            ))}
            {more && (
              <li>
                <button class="link" onClick={() => onVisit(id)}>
                  Show the others
                </button>
              </li>
            )}
            {edges.length === 0 && !more && <li class="quiet">{stateClass.unexplored ? "not explored" : "none"}</li>}
          </ul>
        </section>
      </div>
    </aside>
  );
}
