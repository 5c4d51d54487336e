const graphemes = new Intl.Segmenter();

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function count(number: number, one: string, many = `${one}s`): string {
  return `${number.toLocaleString("en")} ${number === 1 ? one : many}`;
}

export function shorten(text: string, most = 30): string {
  const characters = Array.from(graphemes.segment(text), ({ segment }) => segment);
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : text;
}
