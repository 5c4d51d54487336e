import { select, type Selection } from "d3-selection";
import { zoom, zoomIdentity, zoomTransform, type D3ZoomEvent } from "d3-zoom";
import type { Point, Size } from "../../shared/layout";

const MARGIN = 20;
const LARGEST_FIT = 1.25;
const SMALLEST_READABLE = 0.55;

/** Pans and zooms the `scene` inside an SVG element. */
export class Camera {
  /** The picture that is kept whole in the view, until the user chooses what to look at. */
  private fitted: Size | null = null;
  private readonly behaviour = zoom<SVGSVGElement, unknown>().scaleExtent([0.02, 4]).clickDistance(4);
  private readonly selection: Selection<SVGSVGElement, unknown, null, undefined>;

  constructor(
    private readonly svg: SVGSVGElement,
    scene: SVGGElement,
  ) {
    this.behaviour.on("zoom", ({ transform, sourceEvent }: D3ZoomEvent<SVGSVGElement, unknown>) => {
      if (sourceEvent) this.fitted = null;
      scene.setAttribute("transform", transform.toString());
    });
    this.selection = select(svg).call(this.behaviour).on("dblclick.zoom", null);
    this.followResizing();
  }

  get isFitted(): boolean {
    return this.fitted !== null;
  }

  isReadableWhole(picture: Size): boolean {
    return this.scaleToFit(picture) >= SMALLEST_READABLE;
  }

  fit(picture: Size): void {
    this.centre({ x: picture.width / 2, y: picture.height / 2 }, this.scaleToFit(picture));
    this.fitted = picture;
  }

  /** Fits the picture if it stays readable, and otherwise shows its part around `point`. */
  frame(picture: Size, point: Point): void {
    if (this.isReadableWhole(picture)) {
      this.fit(picture);
      return;
    }
    const within = (wanted: number, length: number, room: number) => {
      const half = (room / 2 - MARGIN) / SMALLEST_READABLE;
      return length <= 2 * half ? length / 2 : Math.min(Math.max(wanted, half), length - half);
    };
    const { clientWidth, clientHeight } = this.svg;
    this.fitted = null;
    this.centre(
      { x: within(point.x, picture.width, clientWidth), y: within(point.y, picture.height, clientHeight) },
      SMALLEST_READABLE,
    );
  }

  zoomBy(factor: number): void {
    this.fitted = null;
    this.behaviour.scaleBy(this.selection, factor);
  }

  /** Moves the picture by a distance in its own units. */
  shift(x: number, y: number): void {
    this.fitted = null;
    this.behaviour.translateBy(this.selection, x, y);
  }

  /** Moves the picture by a distance on the screen. */
  pan(x: number, y: number): void {
    const { k } = zoomTransform(this.svg);
    this.shift(x / k, y / k);
  }

  bringIntoView(element: Element): void {
    const view = this.svg.getBoundingClientRect();
    const box = element.getBoundingClientRect();
    if (box.left >= view.left && box.right <= view.right && box.top >= view.top && box.bottom <= view.bottom) return;
    this.pan((view.left + view.right - box.left - box.right) / 2, (view.top + view.bottom - box.top - box.bottom) / 2);
  }

  private followResizing(): void {
    let before = this.svg.getBoundingClientRect();
    new ResizeObserver(() => {
      const now = this.svg.getBoundingClientRect();
      if (now.width === 0) return;
      const { k } = zoomTransform(this.svg);
      if (this.fitted) this.fit(this.fitted);
      else this.shift((now.width - before.width) / 2 / k, (now.height - before.height) / 2 / k);
      before = now;
    }).observe(this.svg);
  }

  private scaleToFit({ width, height }: Size): number {
    const { clientWidth, clientHeight } = this.svg;
    const scale = Math.min((clientWidth - 2 * MARGIN) / width, (clientHeight - 2 * MARGIN) / height);
    return scale > 0 ? Math.min(scale, LARGEST_FIT) : 1;
  }

  private centre({ x, y }: Point, scale: number): void {
    const middle = zoomIdentity.translate(this.svg.clientWidth / 2, this.svg.clientHeight / 2);
    this.behaviour.transform(this.selection, middle.scale(scale).translate(-x, -y));
  }
}
