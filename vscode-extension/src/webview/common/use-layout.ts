import { useEffect, useRef, useState } from "preact/hooks";
import type { Layout, LayoutRequest } from "../../shared/layout";
import { messageOf } from "../../shared/text";
import { call } from "./host";

export interface LaidOut<Scene> {
  scene: Scene;
  layout: Layout;
}

/** Lays out a scene whenever its shape changes. Meanwhile the last picture stays. */
export function useLayout<Scene extends LayoutRequest>(
  scene: Scene | null,
): { picture: LaidOut<Scene> | null; isBusy: boolean; failure: string | null } {
  const request: LayoutRequest | null = scene && {
    sideways: scene.sideways,
    nodes: scene.nodes.map(({ shape, width, height }) => ({ shape, width, height })),
    edges: scene.edges.map(({ from, to, label, aside }) => ({ from, to, label, aside })),
  };
  const shape = JSON.stringify(request);
  const [outcome, setOutcome] = useState<{ shape: string; layout?: Layout; failure?: string }>();
  const picture = useRef<LaidOut<Scene> | null>(null);

  useEffect(() => {
    if (!request) return undefined;
    let isWanted = true;
    void call("layout", request)
      .then(
        (layout) => ({ layout }),
        (error: unknown) => ({ failure: messageOf(error) }),
      )
      .then((result) => {
        if (isWanted) setOutcome({ shape, ...result });
      });
    return () => (isWanted = false);
  }, [shape]);

  const current = outcome?.shape === shape ? outcome : undefined;
  if (scene && current?.layout) picture.current = { scene, layout: current.layout };
  return { picture: picture.current, isBusy: scene !== null && !current, failure: current?.failure ?? null };
}
