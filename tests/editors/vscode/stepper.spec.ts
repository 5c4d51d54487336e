import { expect, type FrameLocator } from "@playwright/test";
import fs from "node:fs";
import path from "node:path";
import { test } from "./workbench";

async function expectState(view: FrameLocator, date: RegExp | string, place: string): Promise<void> {
  await expect(view.getByRole("button", { name: `Place ${place}, 1 token` })).toBeVisible();
  await expect(view.getByRole("status")).toContainText(typeof date === "string" ? `Date ${date} ` : date);
}

test("clicks fire the net, and the run outlives an edit, a file and a reload", async ({ workbench, page, context }) => {
  const { view } = workbench;
  const press = (name: string) => view.getByRole("button", { name, exact: true }).click();
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await workbench.start("pump.net");
  await workbench.lens("Step through").click();
  await expectState(view, "0", "idle");
  await expect.poll(() => workbench.sourceMarks()).toContainEqual(expect.stringMatching(/^pl idle.* ●$/));

  await view.getByRole("button", { name: /^Transition start.*can fire later/ }).click();
  await expectState(view, "1", "running");
  await expect(view.locator(".moving-token")).toHaveCount(2);
  await expect.poll(() => workbench.sourceMarks()).toContainEqual(expect.stringMatching(/^tr leak.* ready$/));
  await view.getByRole("textbox", { name: "Delay" }).fill("2.5");
  await press("Wait");
  await expectState(view, "7/2", "running");
  await view.getByRole("textbox", { name: "Delay" }).fill("9");
  await press("Wait");
  await expect(view.getByRole("alert")).toContainText("6");
  await view.getByRole("button", { name: /^Transition leak.*can fire now/ }).click();
  await expectState(view, "7/2", "leaking");
  await press("Back");
  await expect(view.getByRole("button", { name: "Place running, 1 token" })).toBeVisible();
  await press("Forward");
  await expectState(view, "7/2", "leaking");

  await workbench.replaceLine("tr leak", "tr leak : f [4,w[ running -> leaking");
  await expect(view.getByRole("alert")).toContainText("leak cannot fire at 7/2");
  await expect(view.getByRole("button", { name: "Place running, 1 token" })).toBeVisible();
  await workbench.replaceLine("tr leak", "tr leak : f running -> leaking");
  await expectState(view, "7/2", "leaking");
  await page.keyboard.press("Control+s");

  await press("Copy");
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toMatch(/start[^]*leak/);
  await press("Save");
  expect(await workbench.acceptExport("pump.scn")).toMatch(/start[$@]1[^]*leak/);
  await press("Random");
  await expect(view.getByRole("region", { name: "Run" }).getByRole("listitem")).toHaveCount(12);
  await press("Load");
  await workbench.choice("pump.scn").click();
  await expectState(view, "7/2", "leaking");

  await workbench.reload();
  await expectState(view, "7/2", "leaking");
  await press("Stop stepping");
  await expect(view.getByRole("button", { name: "Place idle, 1 token" })).toBeVisible();
  await expect.poll(() => workbench.sourceMarks()).toEqual([]);
});

test("no command or reload loses a run, or the rest of a scenario", async ({ workbench }) => {
  const { view } = workbench;
  const press = (name: string) => view.getByRole("button", { name, exact: true }).click();
  const scenario = "start@2\nreport@99\nstart@1\n";
  fs.writeFileSync(path.join(workbench.folder, "late.scn"), scenario);
  await workbench.start("pump.net");
  await workbench.lens("Step through").click();
  await view.getByRole("button", { name: /^Transition start/ }).click();
  await expectState(view, "1", "running");
  await workbench.lens("Step through").click();
  await view.getByRole("textbox", { name: "Delay" }).fill("1/3");
  await press("Wait");
  await expectState(view, "4/3", "running");

  await press("Load");
  await workbench.choice("late.scn").click();
  await expectState(view, "2", "running");
  await expect(view.getByRole("alert")).toContainText("The scenario plays only in part. Line 2");
  await workbench.notifications.getByRole("button", { name: "Bring it back" }).click();
  await expectState(view, "4/3", "running");

  await workbench.open("valve.net");
  await expect(view.locator("h1")).toContainText("valve");
  await workbench.reload();
  await expect(view.locator("h1")).toContainText("valve");
  await workbench.open("pump.net");
  await expectState(view, "4/3", "running");

  await press("Stop stepping");
  await expect(view.getByRole("status")).toHaveCount(0);
  await workbench.goTo("net pump");
  await workbench.command("tinalens: Play a scenario");
  await workbench.choice("late.scn").click();
  await press("Save");
  expect(await workbench.acceptExport("pump.scn")).toBe(scenario);
});

test("a witness moves the tokens of either copy, and a class opens a run to it", async ({ workbench }) => {
  await workbench.start("pump.net");
  await workbench.lens("Show how the fault f hides").click();
  const witness = await workbench.viewOf("witness");
  await witness.getByRole("button", { name: "Play the faulty run" }).click();
  const net = await workbench.viewOf("net");
  await expectState(net, "0", "idle");
  await witness.getByRole("option", { name: /the fault/ }).click();
  await expectState(net, /Date/, "leaking");
  await witness.getByRole("button", { name: "Play the healthy run" }).click();
  await expectState(net, /Date/, "running");

  await workbench.goTo("net pump");
  await workbench.command("tinalens: Compute state classes");
  const graph = await workbench.viewOf("graph");
  await graph.locator(".node", { hasText: "worn" }).click();
  await graph.getByRole("button", { name: "Show a run to this class" }).click();
  await expectState(await workbench.viewOf("net"), /Date/, "worn");
});

test("a log is checked and explained, and a product is stepped through", async ({ workbench }) => {
  const { view } = workbench;
  await workbench.start("valve.net");
  await workbench.command("tinalens: Check a log of observations");
  await workbench.choice("valve.csv").click();
  await expect(workbench.notifications).toContainText("certain");
  await expect(view.getByRole("option", { name: /fires jam/ })).toBeVisible();
  await workbench.reload();
  await expect(view.getByRole("option", { name: /fires jam/ })).toBeVisible();

  await workbench.open("sender.net");
  await workbench.lens("Step through the product").click();
  await view.getByRole("button", { name: "Transition quick.1" }).click();
  await view.getByRole("button", { name: "Transition receive.2" }).click();
  await expectState(view, "0", "sent.1");
  await expectState(view, "0", "received.2");
});
