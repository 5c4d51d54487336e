import type { JSX } from "preact";
import { Canvas } from "../common/canvas";
import { Arrow, Box, Choosable, classes, Lines, pathOf } from "../common/shapes";
import type { LaidOut } from "../common/use-layout";
import type { NetNode, NetScene } from "./scene";

/** What a stepper adds to the picture. All are names of transitions. */
export interface Play {
  ready: Set<string>;
  /** They can fire once some time has passed. */
  later: Set<string>;
  fired: Set<string>;
  /** The number of steps so far. Tokens move along the arcs of `fired` when it changes. */
  steps: number;
}

interface Props extends LaidOut<NetScene> {
  selected: string | undefined;
  isPart: boolean;
  play: Play | undefined;
  onChoose: (node: NetNode) => void;
}

export function NetPicture({ scene, layout, selected, isPart, play, onChoose }: Props): JSX.Element {
  const keys = scene.nodes.map(({ key }) => key);
  const isIn = (names: Set<string> | undefined, node: number) => names?.has(keys[node] ?? "") ?? false;
  return (
    <Canvas name="Net" layout={layout} keys={keys} anchor={selected} isPart={isPart}>
      {layout.groups.map(({ x, y, width, height }, index) => (
        <g key={index} class="group">
          <rect x={x} y={y} width={width} height={height} rx={8} />
          <text x={x + 10} y={y + 17}>
            {scene.groups[index]?.title}
          </text>
        </g>
      ))}
      {scene.edges.map(({ from, to, style, head, caption }, index) => {
        const route = layout.edges[index];
        const carries = ["input", "output"].includes(style) && (isIn(play?.fired, from) || isIn(play?.fired, to));
        return (
          route && (
            <g key={index} class={`arc ${style} ${classes({ leaving: [keys[from], keys[to]].includes(selected) })}`}>
              <Arrow route={route} head={head} caption={caption} />
              {carries && (
                <circle
                  key={play?.steps}
                  class="moving-token"
                  r={5}
                  style={{ offsetPath: `path("${pathOf(route)}")` }}
                />
              )}
            </g>
          )
        );
      })}
      {scene.nodes.map((node, index) => {
        const [ready, later] = [isIn(play?.ready, index), isIn(play?.later, index)];
        return (
          <Choosable
            key={node.key}
            class={`node ${node.style} ${classes({ selected: node.key === selected, ready, later })}`}
            name={node.description + (ready ? ", can fire now" : later ? ", can fire later" : "")}
            at={layout.nodes[index]}
            onChoose={() => onChoose(node)}
          >
            {(ready || later) && (
              <Box class="halo" size={{ width: node.width + 8, height: node.height + 8 }} radius={4} />
            )}
            {node.shape === "box" ? (
              <Box class="outline" size={node} radius={0} />
            ) : (
              <ellipse class="outline" rx={node.width / 2} ry={node.height / 2} />
            )}
            <Lines lines={node.lines} />
          </Choosable>
        );
      })}
    </Canvas>
  );
}
