import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { StepAction, Stepper } from "../../shared/protocol";
import { call, type Attempt } from "../common/host";
import { MarkingList, namesOf } from "../common/marking";
import { Sentence } from "../common/sentence";

const RANDOM_STEPS = 10;

interface Props {
  stepper: Stepper;
  onAction: (action: StepAction) => void;
  attempt: Attempt;
}

/** The state of the run, and all that can be done from it. */
export function StepperPanel({ stepper, onAction, attempt }: Props): JSX.Element {
  const [delay, setDelay] = useState("1");
  const [seed, setSeed] = useState(1);
  const [played, ahead] = [stepper.moves.length, stepper.request.ahead?.length ?? 0];
  const button = (title: string, hint: string, action: StepAction, isPossible: boolean) => (
    <button title={hint} aria-disabled={!isPossible} onClick={() => isPossible && onAction(action)}>
      {title}
    </button>
  );

  return (
    <aside class="details stepper" aria-label="Stepper">
      <h2 role="status">
        Date {stepper.date}{" "}
        <span class="quiet">
          <Sentence text={stepper.waitText} />
        </span>
      </h2>
      <div class="columns">
        <section aria-label="Enabled transitions">
          <h3>Enabled</h3>
          <ul class="choices">
            {stepper.choices.map(({ name, fire, label, ready, canFire, text }) => (
              <li key={name} class={ready ? "ready" : canFire ? "later" : ""}>
                {button(withLabel(name, label), "Fire it as early as it can", { kind: "fire", fire }, canFire)}{" "}
                <Sentence text={text} />
              </li>
            ))}
            {stepper.choices.length === 0 && <li class="quiet">nothing</li>}
          </ul>
        </section>
        <MarkingList title="Marking" marking={stepper.marking} />
        <Steps steps={stepper.steps} earlier={stepper.earlier} />
      </div>
      <div class="toolbar">
        <span class="cluster grow">
          {button("Wait", "Let this much time pass", { kind: "wait", delay }, stepper.canWait)}
          <input
            aria-label="Delay"
            title="Such as 2, 0.5 or 1/3"
            value={delay}
            onInput={({ currentTarget }) => setDelay(currentTarget.value)}
            onKeyDown={({ key }) => key === "Enter" && onAction({ kind: "wait", delay })}
          />
          {button("Next event", "Wait until something changes", { kind: "nextEvent" }, stepper.canWait)}
        </span>
        <span class="cluster">
          {button(
            "Random",
            `Play ${RANDOM_STEPS} steps at random`,
            { kind: "random", steps: RANDOM_STEPS, seed },
            stepper.choices.some(({ canFire }) => canFire),
          )}
          <label class="quiet">
            seed{" "}
            <input
              type="number"
              min={0}
              value={seed}
              onChange={({ currentTarget }) => setSeed(Math.abs(Math.trunc(Number(currentTarget.value))))}
            />
          </label>
        </span>
      </div>
      <div class="toolbar">
        <span class="cluster grow">
          {button("Start", "Go back to the start", { kind: "goTo", position: 0 }, played > 0)}
          {button("Back", "Undo one move", { kind: "back" }, played > 0)}
          {button("Forward", "Play the next move of the run", { kind: "forward" }, ahead > 0)}
          {button("End", "Play the rest of the run", { kind: "goTo", position: played + ahead }, ahead > 0)}
        </span>
        <span class="cluster">
          <button title="Save the run as a scenario for Tina" onClick={() => attempt(call("stepper", "save"))}>
            Save
          </button>
          <button title="Play a scenario" onClick={() => attempt(call("stepper", "load"))}>
            Load
          </button>
          <button title="Copy the run as text" onClick={() => attempt(call("stepper", "copy"))}>
            Copy
          </button>
        </span>
      </div>
    </aside>
  );
}

function Steps({ steps, earlier }: Pick<Stepper, "steps" | "earlier">): JSX.Element {
  const section = useRef<HTMLElement>(null);
  useLayoutEffect(() => section.current?.scrollTo({ top: section.current.scrollHeight }), [earlier, steps.length]);
  return (
    <section ref={section} aria-label="Run">
      <h3>Run</h3>
      <ul class="code">
        {earlier > 0 && <li class="quiet">{earlier.toLocaleString("en")} earlier</li>}
        {steps.map(({ date, label, transitions }, index) => (
          <li key={earlier + index}>
            <span class="quiet">{date}</span> {withLabel(namesOf(transitions), label)}
          </li>
        ))}
        {steps.length === 0 && <li class="quiet">no step yet</li>}
      </ul>
    </section>
  );
}

function withLabel(names: string, label: string | null): string {
  return label === null || label === names ? names : `${names} : ${label}`;
}
