// A layout deals in sizes and positions only, so no text of the user's ever reaches Graphviz.

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** In ranks from left to right or downwards, or with no ranks. */
export type Direction = "right" | "down" | "free";

export interface LayoutNode extends Size {
  shape: "box" | "ellipse";
  /** Where the author drew it. If every node has such a place, the layout keeps them. */
  at?: Point;
  /** A position in the request's `groups`. */
  group?: number;
}

export interface LayoutEdge {
  /** Positions in the request's `nodes`. */
  from: number;
  to: number;
  label: Size | null;
  /** It does not order its ends. */
  aside?: boolean;
}

export interface LayoutRequest {
  /** Given the room on the screen instead, the layout takes the direction that fills it best. */
  direction: Direction | Size;
  /** The order of the nodes says little, so the layout may give up ranks for a larger picture. */
  mayBeFree?: boolean;
  nodes: LayoutNode[];
  edges: LayoutEdge[];
  /** The size of the title of each frame that holds nodes together. */
  groups: Size[];
}

export interface Route {
  /** A start, then three points for each cubic Bézier piece. The arrowhead goes on to `tip`. */
  curve: Point[];
  tip: Point;
  label: Point;
}

/** Centres, routes and frames, in the order of the request. */
export interface Layout extends Size {
  direction: Direction;
  nodes: Point[];
  edges: Route[];
  /** The top left corner and the size of each frame. There are none in an author's layout or in a crowd. */
  groups: (Point & Size)[];
  /** The edges are straight, and their labels may overlap. */
  isCrowded: boolean;
}
