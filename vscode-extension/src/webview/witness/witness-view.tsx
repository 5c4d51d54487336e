import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { dateOnLap } from "../../shared/dates";
import type { Copy } from "../../shared/messages";
import type { CommandResult, Run } from "../../shared/protocol";
import { Banner } from "../common/banner";
import { call, highlight, useFailure, useSource, type Attempt } from "../common/host";
import { keyHandler } from "../common/keys";
import { MarkingList } from "../common/marking";
import { Sentence } from "../common/sentence";
import { Timeline } from "./timeline";

export function WitnessView(): JSX.Element {
  const [failure, attempt] = useFailure();
  const [shown, setShown] = useState<Run | CommandResult | null>(null);
  const [isStale, setStale] = useState(false);

  useSource(() =>
    attempt(
      call("run", null).then((current) => {
        setStale(current === null);
        if (current) setShown(current);
      }),
    ),
  );

  const banner = (
    <Banner text={failure ?? (isStale && "Stale: the net has changed since this was computed.")} attempt={attempt} />
  );
  if (!shown) return banner;
  if ("summary" in shown) return <Outcome result={shown} banner={banner} attempt={attempt} />;
  return <Witness run={shown} isStale={isStale} banner={banner} attempt={attempt} />;
}

interface Props {
  banner: JSX.Element;
  attempt: Attempt;
}

/** What takes the place of a run that is no longer found. */
function Outcome({ result, banner, attempt }: Props & { result: CommandResult }): JSX.Element {
  return (
    <>
      <header class="toolbar">
        <h1 class="grow">{result.summary}</h1>
        <button onClick={() => attempt(call("recompute", null))}>Compute again</button>
      </header>
      {banner}
      <ul class="outcome">
        <li class="quiet">The run that was shown here no longer exists.</li>
        {result.details.map((text) => (
          <li key={text}>
            <Sentence text={text} />
          </li>
        ))}
        {result.runs.map((other) => (
          <li key={other.run}>
            <button class="link" onClick={() => attempt(call("showOtherRun", other))}>
              {other.title}
            </button>
          </li>
        ))}
      </ul>
    </>
  );
}

function Witness({ run, isStale, banner, attempt }: Props & { run: Run; isStale: boolean }): JSX.Element {
  const [{ position, lap }, setPoint] = useState({ position: 0, lap: 0 });
  const [copy, setCopy] = useState<Copy>("faulty");
  const { steps, period } = run;
  const isPair = run.kind === "pair";
  const cycleStart = run.cycleStart ?? steps.length;

  function dateOf(index: number, onLap = lap): string {
    const date = steps[index]?.date ?? "0";
    return period !== null && index >= cycleStart ? dateOnLap(date, period, onLap) : date;
  }

  function follow(followed: Copy, target: number, reveal: boolean): Promise<unknown> {
    const ownSteps = steps.slice(0, target).filter((step) => step[followed].length > 0);
    return call("followRun", { copy: followed, position: ownSteps.length, reveal });
  }

  function goTo(target: number, onLap = lap): void {
    if (target < 0 || target > steps.length) return;
    const point = { position: target, lap: target > cycleStart ? onLap : 0 };
    setPoint(point);
    if (isStale) return;
    const fired = (side: Copy) =>
      steps[target - 1]?.[side].map(({ location }) => ({
        location,
        note: `${isPair ? side : "fires"} at ${dateOf(target - 1, point.lap)}`,
      })) ?? [];
    attempt(Promise.all([highlight([...fired("faulty"), ...fired("healthy")]), follow(copy, target, false)]));
  }
  const isAtEnd = position === steps.length;
  const next = () => (isAtEnd ? goTo(cycleStart + 1, lap + 1) : goTo(position + 1));
  const isOnNewLap = lap > 0 && position === cycleStart + 1;
  const previous = () => (isOnNewLap ? goTo(steps.length, lap - 1) : goTo(position - 1));
  const keys = keyHandler({
    ArrowDown: next,
    ArrowRight: next,
    ArrowUp: previous,
    ArrowLeft: previous,
    Home: () => goTo(0),
    End: () => goTo(steps.length),
  });

  const header = (
    <header>
      <h1>{run.title}</h1>
      <p class="message">
        <Sentence text={run.message} />
      </p>
    </header>
  );
  if (run.outline.length > 0) {
    return (
      <>
        {header}
        {banner}
        <ol class="outcome" aria-label="The run in short">
          {[...run.outline, ...(run.endText ? [run.endText] : [])].map((text, index) => (
            <li key={index}>
              <Sentence text={text} />
            </li>
          ))}
        </ol>
      </>
    );
  }

  const [now, before] = [markingsAt(run, position), markingsAt(run, isOnNewLap ? steps.length : position - 1)];
  return (
    <div class="witness" onKeyDown={keys}>
      {header}
      {banner}
      <Timeline run={run} position={position} dateOf={dateOf} onPosition={goTo} />
      <aside class="details" aria-label="Markings">
        <div class="toolbar">
          <h2 role="status">
            {position === 0
              ? "At the start"
              : `After step ${position} of ${steps.length}${lap > 0 ? `, lap ${lap + 1}` : ""}, at time ${dateOf(position - 1)}`}
          </h2>
          <span class="cluster">
            <button aria-disabled={position === 0} onClick={previous}>
              Previous
            </button>
            <button aria-disabled={isAtEnd && cycleStart === steps.length} onClick={next}>
              Next
            </button>
          </span>
        </div>
        <div class="columns">
          <MarkingList title={isPair ? "Faulty marking" : "Marking"} marking={now.faulty} before={before.faulty} />
          {isPair && <MarkingList title="Healthy marking" marking={now.healthy} before={before.healthy} />}
        </div>
        <div class="toolbar">
          {(isPair ? (["faulty", "healthy"] as const) : (["faulty"] as const)).map((side) => (
            <button
              key={side}
              title="Its tokens then move in the net view as you step here"
              aria-disabled={isStale}
              onClick={() => {
                setCopy(side);
                attempt(follow(side, position, true));
              }}
            >
              {isPair ? `Play the ${side} run in the net` : "Play in the net"}
            </button>
          ))}
        </div>
      </aside>
    </div>
  );
}

function markingsAt(run: Run, position: number): Run["initial"] {
  const step = run.steps[position - 1];
  return step ? { faulty: step.faultyMarking, healthy: step.healthyMarking } : run.initial;
}
