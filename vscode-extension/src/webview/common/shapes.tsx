import type { ComponentChildren, JSX } from "preact";
import type { Point, Route, Size } from "../../shared/layout";
import { LINE_HEIGHT } from "./measure";

/** Each runs from the end of the curve, at 0, to the node, at 10. */
const HEADS = {
  arrow: "M0,-3.5 10,0 0,3.5Z",
  double: "M-6,-3.5 2,0 -6,3.5Z M2,-3.5 10,0 2,3.5Z",
  dot: "M1,0a4.5,4.5 0 1 0 9,0a4.5,4.5 0 1 0 -9,0Z",
  diamond: "M0,0 5,-4 10,0 5,4Z",
  none: "M0,0H10",
};
export type Head = keyof typeof HEADS;

export function classes(flags: Record<string, boolean>): string {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");
}

/** A part of a picture that the mouse and the keyboard can choose. */
export function Choosable(props: {
  class: string;
  name: string;
  at?: Point;
  /** Left out of the Tab order, for what the keyboard reaches by a shorter way. */
  isSkipped?: boolean;
  onChoose: () => void;
  children: ComponentChildren;
}): JSX.Element {
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    props.onChoose();
  };
  return (
    <g
      class={props.class}
      transform={props.at && `translate(${props.at.x},${props.at.y})`}
      role="button"
      tabindex={props.isSkipped ? -1 : 0}
      aria-label={props.name}
      onClick={props.onChoose}
      onKeyDown={onKeyDown}
    >
      <title>{props.name}</title>
      {props.children}
    </g>
  );
}

export function Box({ size, radius, class: name }: { size: Size; radius: number; class: string }): JSX.Element {
  const { width, height } = size;
  return <rect class={name} x={-width / 2} y={-height / 2} width={width} height={height} rx={radius} />;
}

/** Lines of text centred on the origin, the first one a heading. */
export function Lines({ lines }: { lines: string[] }): JSX.Element {
  return (
    <>
      {lines.map((line, index) => (
        <text
          key={index}
          class={index === 0 ? "heading" : "detail"}
          y={(index - (lines.length - 1) / 2) * LINE_HEIGHT + 4}
        >
          {line}
        </text>
      ))}
    </>
  );
}

export function pathOf({ curve }: Route): string {
  return curve.map(({ x, y }, index) => `${["M", "C"][index] ?? ""}${x},${y}`).join(" ");
}

export function Arrow({ route, head, caption }: { route: Route; head: Head; caption: string }): JSX.Element {
  const { curve, tip, label } = route;
  const path = pathOf(route);
  const end = curve.at(-1) ?? tip;
  const angle = (Math.atan2(tip.y - end.y, tip.x - end.x) * 180) / Math.PI;
  return (
    <>
      <path class="reach" d={path} />
      <path class="line" d={path} />
      <path class="head" d={HEADS[head]} transform={`translate(${end.x},${end.y}) rotate(${angle})`} />
      {caption && (
        <text class="caption" x={label.x} y={label.y + 4}>
          {caption}
        </text>
      )}
    </>
  );
}
