import { call } from "./host";

const MARGIN = 16;
const PAINT = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "stroke-linejoin",
  "paint-order",
  "font-family",
  "font-size",
  "font-weight",
  "font-style",
  "text-anchor",
];
const ONLY_FOR_THE_VIEW = ["tabindex", "role", "aria-label"];

/**
 * Saves the whole picture, with its colours written into it so that it stands alone. They are the
 * theme's, or dark on white for `print`.
 */
export async function exportSvg(colours: "theme" | "print"): Promise<void> {
  const scene = document.querySelector<SVGGElement>(".scene");
  if (!scene) throw new Error("There is no picture yet.");
  // The page is not painted between these lines, so the user sees no flash.
  document.body.classList.toggle("print", colours === "print");
  const svg = standAlone(scene);
  document.body.classList.remove("print");
  await call("saveSvg", new XMLSerializer().serializeToString(svg));
}

function standAlone(scene: SVGGElement): SVGElement {
  const copy = scene.cloneNode(true) as SVGGElement;
  copy.removeAttribute("transform");
  const originals = scene.querySelectorAll("*");
  copy.querySelectorAll("*").forEach((element, index) => {
    for (const attribute of ONLY_FOR_THE_VIEW) element.removeAttribute(attribute);
    if (!element.matches("path, rect, ellipse, circle, text")) return;
    const style = getComputedStyle(originals.item(index));
    for (const property of PAINT) element.setAttribute(property, style.getPropertyValue(property));
  });

  for (const passing of copy.querySelectorAll(".moving-token")) passing.remove();

  const box = scene.getBBox();
  const [x, y, width, height] = [box.x - MARGIN, box.y - MARGIN, box.width + 2 * MARGIN, box.height + 2 * MARGIN];
  const svg = createElement("svg", { width, height, viewBox: `${x} ${y} ${width} ${height}` });
  svg.append(
    createElement("rect", { x, y, width, height, fill: getComputedStyle(document.body).backgroundColor }),
    copy,
  );
  return svg;
}

function createElement(name: string, attributes: Record<string, string | number>): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [attribute, value] of Object.entries(attributes)) element.setAttribute(attribute, String(value));
  return element;
}
