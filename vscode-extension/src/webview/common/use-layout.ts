import { useEffect, useRef, useState } from "preact/hooks";
import type { Layout, LayoutRequest } from "../../shared/layout";
import { messageOf } from "../../shared/text";
import { call } from "./host";

/** The share of a view's height that is left for its picture. */
const PICTURE_SHARE = 0.7;

export type Scene = Omit<LayoutRequest, "direction">;

export interface LaidOut<Drawn> {
  scene: Drawn;
  layout: Layout;
}

/**
 * Lays out a scene whenever its shape changes. Meanwhile the last picture stays. The first layout
 * chooses the direction, so that the picture does not turn as it grows.
 */
export function useLayout<Drawn extends Scene>(
  scene: Drawn | null,
): { picture: LaidOut<Drawn> | null; isBusy: boolean; failure: string | null } {
  const request: Scene | null = scene && {
    mayBeFree: scene.mayBeFree,
    nodes: scene.nodes.map(({ shape, width, height, at, group }) => ({ shape, width, height, at, group })),
    edges: scene.edges.map(({ from, to, label, aside }) => ({ from, to, label, aside })),
    groups: scene.groups.map(({ width, height }) => ({ width, height })),
  };
  const shape = JSON.stringify(request);
  const [outcome, setOutcome] = useState<{ shape: string; layout?: Layout; failure?: string }>();
  const picture = useRef<LaidOut<Drawn> | null>(null);

  useEffect(() => {
    if (!request) return undefined;
    let isWanted = true;
    const room = { width: window.innerWidth, height: window.innerHeight * PICTURE_SHARE };
    void call("layout", { ...request, direction: picture.current?.layout.direction ?? room })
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
