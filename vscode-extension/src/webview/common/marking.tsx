import type { JSX } from "preact";
import type { Fired, Marking } from "../../shared/protocol";

export function placeText({ place, tokens }: Marking[number]): string {
  return tokens === 1 ? place : `${place}*${tokens}`;
}

export function namesOf(fired: Fired[]): string {
  return fired.map(({ name }) => name).join(" | ");
}

/** The marked places. Those that differ from `before` stand out. */
export function MarkingList({
  title,
  marking,
  before,
}: {
  title: string;
  marking: Marking;
  before?: Marking;
}): JSX.Element {
  const unchanged = new Set((before ?? marking).map(placeText));
  return (
    <section class="marking" aria-label={title}>
      <h3>{title}</h3>
      <ul class="chips">
        {marking.map(placeText).map((text) => (
          <li key={text} class={unchanged.has(text) ? "token" : "token changed"}>
            {text}
          </li>
        ))}
        {marking.length === 0 && <li class="quiet">no tokens</li>}
      </ul>
    </section>
  );
}
