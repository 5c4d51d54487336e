import { expect } from "@playwright/test";
import fs from "node:fs";
import path from "node:path";
import { test } from "./workbench";

test("the net view follows edits and the theme", async ({ workbench }) => {
  const { view } = workbench;
  await workbench.start("arcs.net", { "workbench.colorTheme": "Default Light Modern" });
  await workbench.command("tinalens: Show net");
  await expect(view.locator(".place")).toHaveCount(4);
  await expect(view.locator(".transition")).toHaveCount(4);
  await expect(view.getByRole("button", { name: "Place stock, 5 tokens" })).toBeVisible();
  for (const [kind, caption] of Object.entries({
    read: "?1",
    inhibitor: "?-1",
    stopwatch: "!1",
    reset: "**",
    relation: "over",
  })) {
    await expect(view.locator(`.arc.${kind}`)).toHaveText(caption);
  }
  await view.getByRole("button", { name: "Transition drop : h, ]0,3], hidden" }).click();
  await expect.poll(() => workbench.highlightedLines()).toEqual(["tr drop"]);

  await workbench.replaceLine("pr trip", "tr lose [4,5 key -> lost");
  await expect(view.getByRole("alert")).toContainText("errors");
  await workbench.replaceLine("tr lose", "tr lose [4,5] key -> lost");
  await expect(view.getByRole("button", { name: "Place lost" })).toBeAttached();
  await expect(view.getByRole("alert")).toHaveCount(0);

  const text = view.locator(".place .heading").first();
  await expect(text).toHaveCSS("fill", "rgb(59, 59, 59)");
  await workbench.configure({ "workbench.colorTheme": "Default High Contrast" });
  await expect(text).toHaveCSS("fill", "rgb(255, 255, 255)");
  await expect(view.locator("body")).toHaveCSS("background-color", "rgb(0, 0, 0)");

  await view.getByRole("button", { name: "Light SVG" }).click();
  const svg = await workbench.acceptExport("arcs.svg");
  expect(svg).toMatch(/^<svg [^>]*><rect [^>]*fill="rgb\(255, 255, 255\)"/);
  expect(new Set(svg.match(/(?<=<text [^>]* fill=")[^"]*/g))).toEqual(new Set(["rgb(0, 0, 0)"]));

  await workbench.open("related.net");
  await expect(view.locator(".arc.forbids")).toHaveText("forbids");
  await expect(view.locator(".arc.permits")).toHaveText("permits");
  await expect(workbench.line("pr late").getByText("-o", { exact: true })).toBeVisible();
});

test("drawings and PNML are checked and keep their layout, and a script's parts are grouped", async ({
  workbench,
  page,
}) => {
  const { view } = workbench;
  const centre = async (name: string) => {
    const box = await view.getByRole("button", { name }).boundingBox();
    return box ? { x: Math.round(box.x + box.width / 2), y: Math.round(box.y + box.height / 2) } : { x: NaN, y: NaN };
  };
  workbench.addSamples("crossing.tpn", "parts");
  await workbench.start("exchanged.pnml");
  await expect(page.locator('[id="status.editor.mode"]')).toHaveText("XML");
  await expect(workbench.line('<place id="full"').getByText("place", { exact: true })).toBeVisible();
  await expect(workbench.lens("Compute state classes")).toBeVisible();
  await workbench.command("tinalens: Show net");
  const [full, spent] = [await centre("Place full"), await centre("Place spent")];
  expect(full.y).toBe(spent.y);
  expect(full.x).toBeGreaterThan(spent.x);
  await workbench.replaceLine('<arc id="out"', '<arc id="out" source="pour" target="nowhere"/>');
  await expect(page.locator(".squiggly-error").first()).toBeAttached();

  await workbench.open("drawn.ndr");
  await expect(workbench.status).toContainText("not diagnosable");
  await expect(workbench.lens("Show how the fault f hides")).toBeVisible();
  await expect(page.getByRole("tab", { name: "Net: drawn.ndr" })).toBeVisible();
  const [idle, running, leaking] = [
    await centre("Place idle"),
    await centre("Place running"),
    await centre("Place leaking"),
  ];
  expect([idle.y, leaking.x]).toEqual([running.y, running.x]);
  expect(idle.x).toBeGreaterThan(running.x);
  expect(leaking.y).toBeGreaterThan(running.y);

  await workbench.open("crossing.tpn");
  await expect(view.locator(".group")).toHaveText([/train/, /train/, /gate/]);
  for (const node of await view.locator(".node").all()) await expect(node).toBeInViewport({ ratio: 0.99 });
});

test("a large net is drawn around the cursor", async ({ workbench, page }) => {
  const { view } = workbench;
  const chain = Array.from({ length: 500 }, (_, index) => `tr t${index} p${index} -> p${index + 1}`);
  fs.writeFileSync(path.join(workbench.folder, "chain.net"), chain.join("\n"));
  await workbench.start("chain.net");
  await workbench.command("tinalens: Show net");
  await expect(view.locator("header")).toContainText("851 nodes not shown");
  await expect(view.getByRole("button", { name: "Transition t0," })).toBeInViewport();

  await workbench.goTo("tr t1 ");
  await page.keyboard.press("Control+End");
  await expect(view.getByRole("button", { name: "Transition t499," })).toBeInViewport();
});
