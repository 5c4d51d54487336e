import type { ComponentChild, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Run } from "../../shared/protocol";
import { Banner } from "../common/banner";
import { call, highlight, useFailure, useSource } from "../common/host";
import { keyHandler } from "../common/keys";
import { MarkingList } from "../common/marking";
import { Timeline } from "./timeline";

export function WitnessView(): JSX.Element {
  const [failure, attempt] = useFailure();
  const [run, setRun] = useState<Run | null>(null);
  const [isStale, setStale] = useState(false);
  const [position, setPosition] = useState(0);

  useSource(() =>
    attempt(
      call("run", null).then((current) => {
        setStale(current === null);
        if (current) setRun(current);
      }),
    ),
  );

  const banner = (
    <Banner text={failure ?? (isStale && "Stale: the net has changed since this run was found.")} attempt={attempt} />
  );
  if (!run) return banner;
  const { steps, cycleStart } = run;
  const isPair = run.kind === "pair";

  function goTo(target: number): void {
    if (target < 0 || target > steps.length) return;
    setPosition(target);
    const step = isStale ? undefined : steps[target - 1];
    const fired = (side: "faulty" | "healthy") =>
      step?.[side].map(({ location }) => ({ location, note: `${isPair ? side : "fires"} at ${step.date}` })) ?? [];
    attempt(highlight([...fired("faulty"), ...fired("healthy")]));
  }
  const following = position === steps.length && cycleStart !== null ? cycleStart + 1 : position + 1;
  const next = () => goTo(following);
  const previous = () => goTo(position - 1);
  const keys = keyHandler({
    ArrowDown: next,
    ArrowRight: next,
    ArrowUp: previous,
    ArrowLeft: previous,
    Home: () => goTo(0),
    End: () => goTo(steps.length),
  });

  const [now, before] = [markingsAt(run, position), markingsAt(run, position - 1)];
  return (
    <div class="witness" onKeyDown={keys}>
      <header>
        <h1>{run.title}</h1>
        <p class="message">{withNamesAsCode(run.message)}</p>
      </header>
      {banner}
      <Timeline run={run} position={position} onPosition={goTo} />
      <aside class="details" aria-label="Markings">
        <div class="toolbar">
          <h2 role="status">
            {position === 0
              ? "At the start"
              : `After step ${position} of ${steps.length}, at time ${steps[position - 1]?.date ?? ""}`}
          </h2>
          <button aria-disabled={position === 0} onClick={previous}>
            Previous
          </button>
          <button aria-disabled={following > steps.length} onClick={next}>
            Next
          </button>
        </div>
        <div class="columns">
          <MarkingList title={isPair ? "Faulty marking" : "Marking"} marking={now.faulty} before={before.faulty} />
          {isPair && <MarkingList title="Healthy marking" marking={now.healthy} before={before.healthy} />}
        </div>
      </aside>
    </div>
  );
}

/** The server puts names between backticks. */
function withNamesAsCode(message: string): ComponentChild[] {
  return message.split(/`([^`]+)`/).map((part, index) => (index % 2 === 1 ? <code key={index}>{part}</code> : part));
}

function markingsAt(run: Run, position: number): Run["initial"] {
  const step = run.steps[position - 1];
  return step ? { faulty: step.faultyMarking, healthy: step.healthyMarking } : run.initial;
}
