import type { JSX } from "preact";
import type { Size } from "../../shared/layout";
import type { GraphEdge, StateClass } from "../../shared/protocol";
import { Canvas } from "../common/canvas";
import { Arrow, Box, Choosable, classes, Lines } from "../common/shapes";
import type { LaidOut } from "../common/use-layout";
import { edgeKey, edgeText, type GraphScene } from "./scene";

export interface Selection {
  id: number;
  /** The key of one of the edges that leave the class, if that is what was chosen. */
  edge?: string;
}

interface Props extends LaidOut<GraphScene> {
  selection: Selection;
  matches: number[];
  /** The graph has more classes than are drawn. */
  isPart: boolean;
  onClass: (stateClass: StateClass) => void;
  onEdge: (edge: GraphEdge) => void;
}

export function GraphPicture({ scene, layout, selection, matches, isPart, onClass, onEdge }: Props): JSX.Element {
  const keys = scene.nodes.map(({ stateClass }) => stateClass.id);
  return (
    <Canvas name="Class graph" layout={layout} keys={keys} anchor={selection.id} isPart={isPart}>
      {scene.edges.map(({ edge, caption }, index) => {
        const route = layout.edges[index];
        const selected = edgeKey(edge) === selection.edge;
        return (
          route && (
            <Choosable
              key={edgeKey(edge)}
              class={classes({ edge: true, selected, leaving: edge.from === selection.id && !selection.edge })}
              name={`${edgeText(edge)}, from ${edge.from} to ${edge.to}`}
              isSkipped
              onChoose={() => onEdge(edge)}
            >
              <Arrow route={route} head="arrow" caption={caption} />
            </Choosable>
          )
        );
      })}
      {scene.nodes.map((node, index) => {
        const { stateClass } = node;
        const { id, initial, status, onlyAfterFault, partlyLocked, more } = stateClass;
        const selected = id === selection.id && !selection.edge;
        return (
          <Choosable
            key={id}
            class={classes({
              node: true,
              [status]: true,
              initial,
              faulty: onlyAfterFault,
              "partly-locked": partlyLocked,
              more,
              selected,
              match: matches.includes(id),
            })}
            name={[`Class ${id}`, ...stateClass.traits, ...(more ? ["has more successors"] : [])].join(", ")}
            at={layout.nodes[index]}
            onChoose={() => onClass(stateClass)}
          >
            <Outline size={node} stateClass={stateClass} />
            <Lines lines={node.lines} />
            {initial && <path class="entry" d={`M0,${-node.height / 2} l-6,-10 h12Z`} />}
            {more && (
              <g class="badge" transform={`translate(${node.width / 2 - 2},${node.height / 2 - 2})`}>
                <circle r={7} />
                <path d="M-4,0H4M0,-4V4" />
              </g>
            )}
          </Choosable>
        );
      })}
    </Canvas>
  );
}

/**
 * Round corners while the net goes on, a double frame at a deadlock, a hexagon at a timelock, and
 * half a hexagon if only some of the class's states are locked.
 */
function Outline({ size, stateClass }: { size: Size; stateClass: StateClass }): JSX.Element {
  const { status, partlyLocked } = stateClass;
  const [x, y] = [size.width / 2, size.height / 2];
  if (status === "timelock") {
    return (
      <path class="outline" d={`M${-x},0 ${12 - x},${-y} ${x - 12},${-y} ${x},0 ${x - 12},${y} ${12 - x},${y}Z`} />
    );
  }
  if (partlyLocked) {
    const roundSide = `H${10 - x} q-10,0 -10,-10 V${10 - y} q0,-10 10,-10`;
    return <path class="outline" d={`M${x - 12},${-y} ${x},0 ${x - 12},${y} ${roundSide}Z`} />;
  }
  return (
    <>
      <Box class="outline" size={size} radius={status === "live" ? 10 : 0} />
      {status === "deadlock" && (
        <Box class="inner" size={{ width: size.width - 7, height: size.height - 7 }} radius={0} />
      )}
    </>
  );
}
