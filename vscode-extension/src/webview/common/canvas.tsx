import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Layout } from "../../shared/layout";
import { Camera } from "./camera";
import { keyHandler } from "./keys";

const ZOOM_STEP = 1.3;
const PAN_STEP = 60;

interface Props {
  name: string;
  layout: Layout;
  /** What identifies each node of the layout from one layout to the next. */
  keys: (string | number)[];
  /** The node that stays in its place on the screen when the layout changes around it. */
  anchor: string | number | undefined;
  /** It is the part of something larger that lies around the anchor, so it need not be seen whole. */
  isPart?: boolean;
  children: ComponentChildren;
}

/** A picture to pan and zoom, by mouse or keyboard. */
export function Canvas({ name, layout, keys, anchor, isPart, children }: Props): JSX.Element {
  const svg = useRef<SVGSVGElement>(null);
  const scene = useRef<SVGGElement>(null);
  const camera = useRef<Camera>();
  const before = useRef<Pick<Props, "layout" | "keys" | "anchor">>();

  useLayoutEffect(() => {
    if (!svg.current || !scene.current) return;
    if (!camera.current) {
      camera.current = new Camera(svg.current, scene.current);
      if (document.hasFocus() && document.activeElement === document.body) svg.current.focus({ focusVisible: false });
    }
    const previous = before.current;
    before.current = { layout, keys, anchor };
    const now = layout.nodes[keys.indexOf(anchor ?? "")];
    const then = previous?.layout.nodes[previous.keys.indexOf(anchor ?? "")];
    if (previous?.layout !== layout) {
      const isFree = !previous || camera.current.isFitted;
      if (isFree && (!isPart || camera.current.isReadableWhole(layout))) camera.current.fit(layout);
      else if (now && then) camera.current.shift(then.x - now.x, then.y - now.y);
      else if (now || isFree) camera.current.frame(layout, now ?? layout.nodes[0] ?? { x: 0, y: 0 });
    }
    const selected = scene.current.querySelector(".node.selected");
    if (selected && (previous?.anchor !== anchor || !then)) camera.current.bringIntoView(selected);
  });

  const zoomIn = () => camera.current?.zoomBy(ZOOM_STEP);
  const zoomOut = () => camera.current?.zoomBy(1 / ZOOM_STEP);
  const fit = () => camera.current?.fit(layout);
  const actions: Record<string, () => void> = {
    "+": zoomIn,
    "=": zoomIn,
    "-": zoomOut,
    "0": fit,
    ArrowLeft: () => camera.current?.pan(PAN_STEP, 0),
    ArrowRight: () => camera.current?.pan(-PAN_STEP, 0),
    ArrowUp: () => camera.current?.pan(0, PAN_STEP),
    ArrowDown: () => camera.current?.pan(0, -PAN_STEP),
  };
  const followFocus = ({ target }: FocusEvent) => {
    if (target instanceof SVGGElement && target.matches(":focus-visible")) camera.current?.bringIntoView(target);
  };

  return (
    <div class="canvas" onKeyDown={keyHandler(actions)} onFocusIn={followFocus}>
      <svg ref={svg} tabindex={0} role="group" aria-label={name}>
        <g ref={scene} class={layout.isCrowded ? "scene crowded" : "scene"}>
          {children}
        </g>
      </svg>
      <div class="zoom">
        <button aria-label="Zoom in" title="Zoom in (+)" onClick={zoomIn}>
          +
        </button>
        <button aria-label="Zoom out" title="Zoom out (-)" onClick={zoomOut}>
          −
        </button>
        <button title="Show everything (0)" onClick={fit}>
          Fit
        </button>
      </div>
    </div>
  );
}
