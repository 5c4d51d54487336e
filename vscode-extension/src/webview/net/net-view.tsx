import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Net, Place, Transition } from "../../shared/protocol";
import { count } from "../../shared/text";
import { Banner } from "../common/banner";
import { Canvas } from "../common/canvas";
import { exportSvg } from "../common/export-svg";
import { call, highlight, useFailure, useSource } from "../common/host";
import { Arrow, Box, Choosable, Lines } from "../common/shapes";
import { useLayout, type LaidOut } from "../common/use-layout";
import { sceneOf, type NetNode, type NetScene } from "./scene";

export function NetView(): JSX.Element {
  const [failure, attempt] = useFailure();
  const [net, setNet] = useState<Net | null>(null);
  const layout = useLayout(useMemo(() => net && sceneOf(net), [net]));
  const [selected, setSelected] = useState<string>();

  async function load(): Promise<void> {
    const { net, cursor } = await call("net", null);
    setNet(net);
    if (net.omitted === 0) return;
    const isAtCursor = ({ location }: Place | Transition) =>
      location?.uri === cursor.uri && location.range.start.line === cursor.line;
    const node = net.transitions.find(isAtCursor) ?? net.places.find(isAtCursor);
    if (node) setSelected(node.name);
  }
  useSource(() => attempt(load()));

  function choose({ key, location }: NetNode): void {
    setSelected(key);
    attempt(highlight([{ location }]));
  }

  if (!net) return <Banner text={failure} />;
  return (
    <>
      <header class="toolbar">
        <div class="grow">
          <h1>{net.title}</h1>
          <p class="quiet">
            {summarise(net)}
            {layout.isBusy && " · laying out…"}
          </p>
        </div>
        <span class="quiet">Export</span>
        <button onClick={() => attempt(exportSvg())}>SVG</button>
      </header>
      <Banner text={failure ?? layout.failure} />
      <Banner text={net.broken && "The text has errors, so the picture may lack what those lines declare."} />
      {layout.picture && <NetPicture {...layout.picture} selected={selected} onChoose={choose} />}
    </>
  );
}

interface PictureProps extends LaidOut<NetScene> {
  selected: string | undefined;
  onChoose: (node: NetNode) => void;
}

function NetPicture({ scene, layout, selected, onChoose }: PictureProps): JSX.Element {
  const keys = scene.nodes.map(({ key }) => key);
  const touchesSelected = (...ends: number[]) => ends.some((end) => keys[end] === selected);
  return (
    <Canvas name="Net" layout={layout} keys={keys} anchor={selected}>
      {scene.edges.map(({ from, to, style, head, caption }, index) => {
        const route = layout.edges[index];
        return (
          route && (
            <g key={index} class={`arc ${style} ${touchesSelected(from, to) ? "leaving" : ""}`}>
              <Arrow route={route} head={head} caption={caption} />
            </g>
          )
        );
      })}
      {scene.nodes.map((node, index) => (
        <Choosable
          key={node.key}
          class={`node ${node.style} ${node.key === selected ? "selected" : ""}`}
          name={node.description}
          at={layout.nodes[index]}
          onChoose={() => onChoose(node)}
        >
          {node.shape === "box" ? (
            <Box class="outline" size={node} radius={0} />
          ) : (
            <ellipse class="outline" rx={node.width / 2} ry={node.height / 2} />
          )}
          <Lines lines={node.lines} />
        </Choosable>
      ))}
    </Canvas>
  );
}

function summarise({ places, transitions, omitted }: Net): string {
  const size = `${count(places.length, "place")}, ${count(transitions.length, "transition")}`;
  return omitted > 0 ? `${size} around the cursor · ${count(omitted, "node")} not shown` : size;
}
