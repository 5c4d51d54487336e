import type { HTMLAttributes, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Fired, Run, Step } from "../../shared/protocol";
import { count } from "../../shared/text";
import { namesOf } from "../common/marking";
import { Sentence } from "../common/sentence";
import { classes } from "../common/shapes";

interface Props {
  /** The page that holds the position. */
  run: Run;
  /** How many steps have been taken. */
  position: number;
  /** The date of a step, on the lap that is being shown. */
  dateOf: (index: number) => string;
  onPosition: (position: number) => void;
}

/** Time runs down the page, with a lane for each run and what is observed between them. */
export function Timeline({ run, position, dateOf, onPosition }: Props): JSX.Element {
  const isPair = run.kind === "pair";
  const list = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    list.current?.querySelector(".selected")?.scrollIntoView({ block: "nearest" });
  }, [position]);
  useLayoutEffect(() => {
    if (document.hasFocus()) list.current?.focus();
  }, []);

  const option = (index: number, flags: Record<string, boolean>): HTMLAttributes<HTMLDivElement> => ({
    id: `position-${index}`,
    role: "option",
    class: classes({ row: true, selected: index === position, ...flags }),
    "aria-selected": index === position,
    onClick: () => onPosition(index),
  });
  const { first } = run;
  const end = first + run.steps.length;
  const rows = run.steps.map((step, offset) => {
    const index = first + offset;
    const isLater = step.date !== (run.steps[offset - 1] ?? run.before).date;
    const flags = { later: isLater, observed: step.label !== null, "after-fault": index > (run.faultStep ?? Infinity) };
    return (
      <div
        key={index}
        {...option(index + 1, flags)}
        aria-label={describe(run, { ...step, date: dateOf(index) }, index)}
      >
        <span class="date">{dateOf(index)}</span>
        <Lane side="faulty" fired={step.faulty} isFault={index === run.faultStep} />
        <span class="between">{step.label !== null && <span class="observation">{step.label}</span>}</span>
        {isPair && <Lane side="healthy" fired={step.healthy} />}
      </div>
    );
  });
  const beforeLoop = Math.max(0, (run.cycleStart ?? end) - first);
  const skip = (steps: number, word: string, target: number) =>
    steps > 0 && (
      <button class="link skipped" onClick={() => onPosition(target)}>
        {count(steps, `${word} step`)}
      </button>
    );

  return (
    <div
      ref={list}
      class={`timeline ${run.kind}`}
      role="listbox"
      tabIndex={0}
      aria-label="Steps"
      aria-activedescendant={`position-${position}`}
    >
      <div class="row titles" aria-hidden>
        <span>Time</span>
        <span class="faulty">{isPair ? "Faulty run" : "Run"}</span>
        <span>{isPair ? "Observed" : "Label"}</span>
        {isPair && <span class="healthy">Healthy run</span>}
      </div>
      <div {...option(0, { start: true })} aria-label="Start">
        <span class="date">0</span>
        <Lane side="faulty" fired={[]} />
        <span class="between" />
        {isPair && <Lane side="healthy" fired={[]} />}
      </div>
      {skip(first, "earlier", first)}
      {rows.slice(0, beforeLoop)}
      {beforeLoop < rows.length && (
        <div class="cycle" role="group" aria-label={run.loopText ?? undefined}>
          <div class="cycle-title">↻ {run.loopText}</div>
          {rows.slice(beforeLoop)}
        </div>
      )}
      {skip(run.total - end, "later", end + 1)}
      {run.ending !== "repeats" && (
        <div class={`ending ${run.ending}`} role="note">
          <Sentence text={run.endText ?? "End of the run."} />
        </div>
      )}
    </div>
  );
}

function Lane({ side, fired, isFault }: { side: string; fired: Fired[]; isFault?: boolean }): JSX.Element {
  return (
    <span class={`lane ${side}`}>
      {fired.length > 0 && (
        <span class={isFault ? "firing fault" : "firing"}>
          {isFault && <span class="tag">fault</span>}
          {namesOf(fired)}
        </span>
      )}
    </span>
  );
}

function describe(run: Run, { date, label, faulty, healthy }: Step, index: number): string {
  return [
    `At ${date}`,
    index === run.faultStep && "the fault",
    faulty.length > 0 && `${run.kind === "pair" ? "faulty run" : "the run"} fires ${namesOf(faulty)}`,
    healthy.length > 0 && `healthy run fires ${namesOf(healthy)}`,
    label !== null && `${label} is observed`,
  ]
    .filter(Boolean)
    .join(", ");
}
