// A layout deals in sizes and positions only, so no text of the user's ever reaches Graphviz.

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export interface LayoutRequest {
  /** Left to right, rather than downwards. */
  sideways?: boolean;
  nodes: (Size & { shape: "box" | "ellipse" })[];
  /** `from` and `to` are positions in `nodes`. An `aside` edge does not order them. */
  edges: { from: number; to: number; label: Size | null; aside?: boolean }[];
}

export interface Route {
  /** A start, then three points for each cubic Bézier piece. The arrowhead goes on to `tip`. */
  curve: Point[];
  tip: Point;
  label: Point;
}

/** Centres and routes, in the order of the request. */
export interface Layout extends Size {
  nodes: Point[];
  edges: Route[];
  /** The edges are straight, and their labels may overlap. */
  isCrowded: boolean;
}
