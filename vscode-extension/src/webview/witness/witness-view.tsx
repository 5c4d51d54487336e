import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { dateOnLap } from "../../shared/dates";
import { STEPS_PER_PAGE, type Copy } from "../../shared/messages";
import type { CommandResult, Run, RunState } from "../../shared/protocol";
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

  async function load(from: number): Promise<Run | CommandResult | null> {
    const current = await call("run", { from });
    setStale(current === null);
    return current;
  }
  useSource(() =>
    attempt(
      load(firstOf(shown)).then((current) => {
        // The user may have turned the page meanwhile.
        if (current) setShown((now) => ("summary" in current || firstOf(now) === current.first ? current : now));
      }),
    ),
  );

  const banner = (
    <Banner text={failure ?? (isStale && "Stale: the net has changed since this was computed.")} attempt={attempt} />
  );
  if (!shown) return banner;
  if ("summary" in shown) return <Outcome result={shown} banner={banner} attempt={attempt} />;
  return <Witness run={shown} isStale={isStale} load={load} onPage={setShown} banner={banner} attempt={attempt} />;
}

function firstOf(shown: Run | CommandResult | null): number {
  return shown && "first" in shown ? shown.first : 0;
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

interface WitnessProps extends Props {
  /** One page of it. */
  run: Run;
  isStale: boolean;
  load: (from: number) => Promise<Run | CommandResult | null>;
  onPage: (page: Run) => void;
}

function Witness({ run, isStale, load, onPage, banner, attempt }: WitnessProps): JSX.Element {
  const [{ position, lap }, setPoint] = useState({ position: 0, lap: 0 });
  const [copy, setCopy] = useState<Copy>("faulty");
  const moves = useRef(0);
  const { total, period, faultStep } = run;
  const isPair = run.kind === "pair";
  const cycleStart = run.cycleStart ?? total;

  function dateOf(index: number, onLap = lap, page = run): string {
    const date = page.steps[index - page.first]?.date ?? "0";
    return period !== null && index >= cycleStart ? dateOnLap(date, period, onLap) : date;
  }

  function follow(followed: Copy, target: number, reveal: boolean, page = run): Promise<unknown> {
    const ownSteps = page.steps.slice(0, target - page.first).filter((step) => step[followed].length > 0);
    const position = page.before[`${followed}Moves`] + ownSteps.length;
    return call("followRun", { copy: followed, position, reveal });
  }

  async function moveTo(target: number, onLap: number): Promise<void> {
    const move = ++moves.current;
    const first = Math.floor(Math.max(0, target - 1) / STEPS_PER_PAGE) * STEPS_PER_PAGE;
    const page = first === run.first ? run : await load(first);
    if (!page || "summary" in page || move !== moves.current) return;
    const point = { position: target, lap: target > cycleStart ? onLap : 0 };
    onPage(page);
    setPoint(point);
    if (isStale) return;
    const fired = (side: Copy) =>
      page.steps[target - 1 - first]?.[side].map(({ location }) => ({
        location,
        note: `${isPair ? side : "fires"} at ${dateOf(target - 1, point.lap, page)}`,
      })) ?? [];
    await Promise.all([highlight([...fired("faulty"), ...fired("healthy")]), follow(copy, target, false, page)]);
  }

  function goTo(target: number, onLap = lap): void {
    if (target >= 0 && target <= total) attempt(moveTo(target, onLap));
  }
  const isAtEnd = position === total;
  const next = () => (isAtEnd ? goTo(cycleStart + 1, lap + 1) : goTo(position + 1));
  const isOnNewLap = lap > 0 && position === cycleStart + 1;
  const previous = () => (isOnNewLap ? goTo(total, lap - 1) : goTo(position - 1));
  const keys = keyHandler({
    ArrowDown: next,
    ArrowRight: next,
    ArrowUp: previous,
    ArrowLeft: previous,
    Home: () => goTo(0),
    End: () => goTo(total),
  });

  const header = (
    <header>
      <h1>{run.title}</h1>
      <p class="message">
        <Sentence text={run.message} />
      </p>
    </header>
  );
  const outline = (clauses: string[]) =>
    clauses.length > 0 && (
      <ol class="outcome" aria-label="The run in short">
        {clauses.map((text, index) => (
          <li key={index}>
            <Sentence text={text} />
          </li>
        ))}
      </ol>
    );
  // Such a run was too long to date.
  if (total === 0 && run.outline.length > 0) {
    return (
      <>
        {header}
        {banner}
        {outline([...run.outline, ...(run.endText ? [run.endText] : [])])}
      </>
    );
  }

  const [now, before] = [markingsAt(run, position), markingsAt(run, position - 1)];
  return (
    <div class="witness" onKeyDown={keys}>
      {header}
      {banner}
      {outline(run.outline)}
      <Timeline run={run} position={position} dateOf={dateOf} onPosition={goTo} />
      <aside class="details" aria-label="Markings">
        <div class="toolbar">
          <h2 role="status">
            {position === 0
              ? "At the start"
              : `After step ${position} of ${total}${lap > 0 ? `, lap ${lap + 1}` : ""}, at time ${dateOf(position - 1)}`}
          </h2>
          <span class="cluster">
            {faultStep !== null && total > STEPS_PER_PAGE && <button onClick={() => goTo(faultStep + 1)}>Fault</button>}
            <button aria-disabled={position === 0} onClick={previous}>
              Previous
            </button>
            <button aria-disabled={isAtEnd && cycleStart === total} onClick={next}>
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

function markingsAt(page: Run, position: number): RunState["markings"] {
  const step = page.steps[position - 1 - page.first];
  return step ? { faulty: step.faultyMarking, healthy: step.healthyMarking } : page.before.markings;
}
