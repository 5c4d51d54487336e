import type { JSX } from "preact";
import { call, type Attempt } from "./host";
import { Sentence } from "./sentence";

/** With `attempt`, the banner offers to compute the view's content again. */
export function Banner({
  text,
  attempt,
}: {
  text: string | null | false | undefined;
  attempt?: Attempt;
}): JSX.Element | null {
  if (!text) return null;
  return (
    <div class="banner" role="alert">
      <span>
        <Sentence text={text} />
      </span>
      {attempt && <button onClick={() => attempt(call("recompute", null))}>Compute again</button>}
    </div>
  );
}
