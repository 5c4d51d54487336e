import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Fired, Net, Place, StepAction, Stepper, Transition } from "../../shared/protocol";
import { count } from "../../shared/text";
import { Banner } from "../common/banner";
import { SvgButtons } from "../common/export-buttons";
import { call, highlight, useFailure, useSource } from "../common/host";
import { useLayout } from "../common/use-layout";
import { NetPicture, type Play } from "./net-picture";
import { sceneOf, type NetNode } from "./scene";
import { StepperPanel } from "./stepper-panel";

export function NetView(): JSX.Element {
  const [failure, attempt] = useFailure();
  const [net, setNet] = useState<Net | null>(null);
  const [stepping, setStepping] = useState<Stepper | string | null>(null);
  const stepper = typeof stepping === "string" ? null : stepping;
  const layout = useLayout(useMemo(() => net && sceneOf(net, stepper?.marking), [net, stepper]));
  const [selected, setSelected] = useState<string>();

  async function load(): Promise<void> {
    const { net, cursor, stepper } = await call("net", null);
    setNet(net);
    setStepping(stepper);
    if (net.omitted === 0) return;
    const isAtCursor = ({ location }: Place | Transition) =>
      location?.uri === cursor.uri && location.range.start.line === cursor.line;
    const node = net.transitions.find(isAtCursor) ?? net.places.find(isAtCursor);
    if (node) setSelected(node.name);
  }
  useSource(() => attempt(load()));

  function act(action: StepAction): void {
    attempt(call("act", action).then(setStepping));
  }

  function choose({ key, location }: NetNode): void {
    const choices = stepper?.choices.filter(({ transitions }) => transitions.some(({ name }) => name === key)) ?? [];
    const possible = choices.filter(({ canFire }) => canFire);
    // One that cannot fire is tried all the same, so that the server says why.
    const choice = possible[0] ?? choices[0];
    if (possible.length > 1) {
      attempt(Promise.reject(new Error(`${key} can fire with several partners. Pick them in the list below.`)));
    } else if (choice) {
      act({ kind: "fire", fire: choice.fire });
    } else {
      setSelected(key);
      attempt(highlight([{ location }]));
    }
  }

  if (!net) return <Banner text={failure} />;
  return (
    <>
      <header class="toolbar">
        <div class="grow">
          <h1>{net.title}</h1>
          <p class="quiet">
            {summarise(net)}
            {layout.isBusy && " · laying out…"}
          </p>
        </div>
        <button onClick={() => attempt(call("stepper", stepping === null ? "start" : "stop"))}>
          {stepping === null ? "Step through" : "Stop stepping"}
        </button>
        <SvgButtons attempt={attempt} />
      </header>
      <Banner text={failure ?? layout.failure ?? (typeof stepping === "string" ? stepping : stepper?.note)} />
      <Banner text={net.broken && "The text has errors, so the picture may lack what those lines declare."} />
      {layout.picture ? (
        <NetPicture
          {...layout.picture}
          selected={selected}
          isPart={net.omitted > 0}
          play={stepper ? playOf(stepper) : undefined}
          onChoose={choose}
        />
      ) : (
        <div class="canvas" />
      )}
      {stepper && <StepperPanel stepper={stepper} onAction={act} attempt={attempt} />}
    </>
  );
}

function playOf({ choices, steps, earlier }: Stepper): Play {
  const names = (all: { transitions: Fired[] }[]) =>
    new Set(all.flatMap(({ transitions }) => transitions.map(({ name }) => name)));
  const ready = names(choices.filter(({ ready }) => ready));
  const later = [...names(choices.filter(({ canFire }) => canFire))].filter((name) => !ready.has(name));
  return { ready, later: new Set(later), fired: names(steps.slice(-1)), steps: earlier + steps.length };
}

function summarise({ places, transitions, omitted }: Net): string {
  const size = `${count(places.length, "place")}, ${count(transitions.length, "transition")}`;
  return omitted > 0 ? `${size} around the cursor · ${count(omitted, "node")} not shown` : size;
}
