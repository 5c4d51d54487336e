import type { GraphPage, PageRequest } from "../../shared/protocol";

export type FetchPage = (request: PageRequest) => Promise<GraphPage>;

/** A graph of up to this many classes is shown whole. */
export const WHOLE_GRAPH = 60;
export const NEIGHBOURHOOD = 20;
/** Past this many classes a picture is slow to lay out and too big to read. */
export const MOST_SHOWN = 150;

export async function pageAround(fetchPage: FetchPage, id: number): Promise<GraphPage> {
  const page = await fetchPage({ ids: [id], radius: NEIGHBOURHOOD, limit: NEIGHBOURHOOD });
  const { classes } = page.summary;
  if (classes > WHOLE_GRAPH || classes === page.nodes.length) return page;
  return pageOf(fetchPage, [...Array(classes).keys()]);
}

/** Adds the successors of `id`, dropping the classes that were shown first if there is no room. */
export async function expand(fetchPage: FetchPage, page: GraphPage, id: number): Promise<GraphPage> {
  const added = idsOf(await fetchPage({ ids: [id], radius: 1, limit: MOST_SHOWN }));
  const others = idsOf(page).filter((shown) => !added.includes(shown));
  const dropped = new Set(others.slice(0, Math.max(0, others.length + added.length - MOST_SHOWN)));
  const ids = [...new Set([...idsOf(page), ...added])].filter((shown) => !dropped.has(shown));
  return pageOf(fetchPage, ids);
}

export function pageOf(fetchPage: FetchPage, ids: number[]): Promise<GraphPage> {
  return fetchPage({ ids, radius: 0, limit: ids.length });
}

export function idsOf(page: GraphPage): number[] {
  return page.nodes.map(({ id }) => id);
}
