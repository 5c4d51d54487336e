// Takes the pictures of the manual. `tests/editors/run screenshots` runs it.

import { expect } from "@playwright/test";
import path from "node:path";
import { repository } from "./code-server";
import { test, type Workbench } from "./workbench";

test.use({ viewport: { width: 1400, height: 800 } });

async function open(workbench: Workbench, sample: string, theme: string): Promise<void> {
  workbench.addSamples(sample, "parts");
  await workbench.start(sample, {
    "workbench.colorTheme": theme,
    "editor.minimap.enabled": false,
    "editor.wordWrap": "on",
    "breadcrumbs.enabled": false,
  });
  await workbench.command("View: Toggle Primary Side Bar Visibility");
}

async function take({ page }: Workbench, name: string): Promise<void> {
  await page.mouse.move(0, 0);
  // Nothing tells when the editor has finished drawing.
  await page.waitForTimeout(2000);
  await page.locator(".part.editor").screenshot({ path: path.join(repository, "docs/images", `${name}.png`) });
}

test("witness", async ({ workbench }) => {
  await open(workbench, "leaky-valve.net", "Default Dark Modern");
  await workbench.lens("Show how the fault").click();
  await workbench.view
    .getByRole("option", { name: /fill_late/ })
    .first()
    .click();
  await take(workbench, "witness");
});

test("graph", async ({ workbench }) => {
  await open(workbench, "leaky-valve.net", "Default Light Modern");
  await workbench.lens("Compute state classes").click();
  await workbench.view.getByRole("button", { name: /^Class 1\b/ }).click();
  await take(workbench, "graph");
});

test("stepper", async ({ workbench }) => {
  const { view } = workbench;
  await open(workbench, "leaky-valve.net", "Default Dark Modern");
  await workbench.lens("Step through").click();
  for (const [index, name] of ["open", "fill :", "open"].entries()) {
    await view.getByRole("button", { name: `Transition ${name}` }).click();
    await expect(view.getByRole("region", { name: "Run" }).locator("li:has(span)")).toHaveCount(index + 1);
  }
  await view.getByRole("button", { name: "Next event" }).click();
  await take(workbench, "stepper");
});
