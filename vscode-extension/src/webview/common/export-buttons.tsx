import type { JSX } from "preact";
import { exportSvg } from "./export-svg";
import type { Attempt } from "./host";

export function SvgButtons({ attempt }: { attempt: Attempt }): JSX.Element {
  return (
    <>
      <button title="Save the picture, in the colours of the theme" onClick={() => attempt(exportSvg("theme"))}>
        SVG
      </button>
      <button title="Save the picture dark on white, for a paper" onClick={() => attempt(exportSvg("print"))}>
        Light SVG
      </button>
    </>
  );
}
