import type { JSX } from "preact";

/** A sentence of the server's, which puts names between backticks. */
export function Sentence({ text }: { text: string }): JSX.Element {
  return (
    <>{text.split(/`([^`]+)`/).map((part, index) => (index % 2 === 1 ? <code key={index}>{part}</code> : part))}</>
  );
}
