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
