import type { HTMLAttributes, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Fired, Run, Step } from "../../shared/protocol";
import { classes } from "../common/shapes";

interface Props {
  run: Run;
  /** How many steps have been taken. */
  position: number;
  onPosition: (position: number) => void;
}

/** Time runs down the page, with a lane for each run and what is observed between them. */
export function Timeline({ run, position, onPosition }: Props): JSX.Element {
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
  const rows = run.steps.map((step, index) => {
    const isLater = step.date !== (run.steps[index - 1]?.date ?? "0");
    const flags = { later: isLater, observed: step.label !== null, "after-fault": index > (run.faultStep ?? Infinity) };
    return (
      <div key={index} {...option(index + 1, flags)} aria-label={describe(run, step, index)}>
        <span class="date">{step.date}</span>
        <Lane side="faulty" fired={step.faulty} isFault={index === run.faultStep} />
        <span class="between">{step.label !== null && <span class="observation">{step.label}</span>}</span>
        {isPair && <Lane side="healthy" fired={step.healthy} />}
      </div>
    );
  });
  const cycleStart = run.cycleStart ?? rows.length;
  const who = isPair ? "Both runs" : "The run";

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
      {rows.slice(0, cycleStart)}
      {run.cycleStart !== null && (
        <div class="cycle" role="group" aria-label="Repeats for ever">
          <div class="cycle-title">
            {cycleStart < rows.length ? "↻ Repeats for ever" : `${who} can now wait for ever`}
          </div>
          {rows.slice(cycleStart)}
        </div>
      )}
      {run.until !== null && (
        <div class="cycle">
          <div class="cycle-title">{`${who} can now wait until ${run.until}`}</div>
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
          {names(fired)}
        </span>
      )}
    </span>
  );
}

function names(fired: Fired[]): string {
  return fired.map(({ name }) => name).join(" | ");
}

function describe(run: Run, { date, label, faulty, healthy }: Step, index: number): string {
  return [
    `At ${date}`,
    index === run.faultStep && "the fault",
    faulty.length > 0 && `${run.kind === "pair" ? "faulty run" : "the run"} fires ${names(faulty)}`,
    healthy.length > 0 && `healthy run fires ${names(healthy)}`,
    label !== null && `${label} is observed`,
  ]
    .filter(Boolean)
    .join(", ");
}
