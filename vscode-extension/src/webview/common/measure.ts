import type { Size } from "../../shared/layout";

export const LINE_HEIGHT = 15;

const context = document.createElement("canvas").getContext("2d");

/** The room that lines of text take in a picture, with `padding` on each side. */
export function measure(lines: string[], padding: Size): Size {
  if (!context) throw new Error("Text cannot be measured.");
  context.font = `bold 12px ${getComputedStyle(document.body).fontFamily}`;
  const width = Math.max(0, ...lines.map((line) => context.measureText(line).width));
  return { width: Math.ceil(width) + 2 * padding.width, height: lines.length * LINE_HEIGHT + 2 * padding.height };
}

export function measureCaption(caption: string): Size | null {
  return caption ? measure([caption], { width: 3, height: 0 }) : null;
}
