import { expect } from "@playwright/test";
import fs from "node:fs";
import path from "node:path";
import { test } from "./workbench";

test("errors show while typing, and the warning on save", async ({ workbench, page }) => {
  await workbench.start("valve.net");
  await expect(workbench.status).toContainText("diagnosable");
  await expect(workbench.status).not.toContainText("not diagnosable");
  await expect(page.locator(".squiggly-error, .squiggly-warning")).toHaveCount(0);

  await workbench.replaceLine("tr force", "tr force : closed [1,2 jammed -> shut");
  await expect(page.locator(".squiggly-error").first()).toBeAttached();
  await workbench.replaceLine("tr force", "tr force : closed [1,2] jammed -> shut");
  await expect(page.locator(".squiggly-error, .squiggly-warning")).toHaveCount(0);

  await page.keyboard.press("Control+s");
  await expect(page.locator(".squiggly-warning").first()).toBeAttached();
  await expect(workbench.status).toContainText("not diagnosable");
});

test("intervals are explained, coloured as one piece and typed as they are", async ({ workbench, page }) => {
  await workbench.start("pump.net");
  await expect(workbench.status).toContainText("not diagnosable");
  const interval = workbench.line("tr report").getByText("]2,5[", { exact: true });
  await interval.hover();
  await expect(page.locator(".monaco-hover:visible")).toContainText(/2.*5/);
  await expect(page.locator(".monaco-hover:visible")).toContainText(/clock|enabled/i);
  await expect(page.locator('[class*="bracket-highlighting"], .unexpected-closing-bracket')).toHaveCount(0);

  await page.keyboard.press("Control+End");
  await page.keyboard.type("tr extra ]3,7[ idle -> idle");
  await expect(workbench.line("tr extra")).toHaveText("tr extra ]3,7[ idle -> idle");
  await page.keyboard.press("Control+/");
  await expect(workbench.line("tr extra")).toHaveText("# tr extra ]3,7[ idle -> idle");

  await page.keyboard.press("Control+End");
  await page.keyboard.press("Enter");
  await workbench.command("Snippets: Insert Snippet");
  await workbench.choice("within").click();
  await expect(workbench.line("within")).toHaveText("#@ fault f within 10");
});

test("a whole net is typed key by key, and Enter always ends the line", async ({ workbench, page }) => {
  const file = path.join(workbench.folder, "new.net");
  const text = fs.readFileSync(path.join(workbench.folder, "typed.txt"), "utf8");
  fs.writeFileSync(file, "");
  await workbench.start("new.net");
  await expect(workbench.status).toBeVisible();
  const suggestions = page.locator(".suggest-widget.visible");
  // On a busy machine, a key can cancel the suggestions that the one before it asked for.
  const waitForSuggestions = () =>
    expect(suggestions)
      .toBeVisible({ timeout: 5000 })
      .catch(async () => {
        await page.keyboard.press("Control+Space");
        await expect(suggestions).toBeVisible();
      });
  for (const line of text.trimEnd().split("\n")) {
    await page.keyboard.type(line, { delay: 25 });
    // These end in the start of a longer name, or of a snippet, which is then on offer.
    if (/ (p1?|t1)$/.test(line) && !line.startsWith("#")) await waitForSuggestions();
    await page.keyboard.press("Enter");
  }
  await page.keyboard.type("tr t3 : go", { delay: 25 });
  await page.keyboard.press("Escape");
  await page.keyboard.press("Control+s");
  await expect.poll(() => fs.readFileSync(file, "utf8")).toBe(`${text}tr t3 : go`);

  // Only the default of the language keeps Enter from taking a suggestion that the user has moved to.
  await page.keyboard.type(" p1", { delay: 25 });
  await waitForSuggestions();
  await expect(suggestions).toContainText("p10");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await page.keyboard.press("Control+s");
  await expect.poll(() => fs.readFileSync(file, "utf8")).toBe(`${text}tr t3 : go p1\n`);
});

test("with no fault, a check of diagnosability offers the transitions; and the log can be had", async ({
  workbench,
  page,
}) => {
  await workbench.start("sender.net");
  await workbench.command("tinalens: Show log");
  await workbench.notifications.getByRole("button", { name: "Turn on" }).click();
  await page.getByRole("tab", { name: "tinalens log" }).click({ button: "middle" });

  await workbench.command("tinalens: Check diagnosability");
  await workbench.choice("slow").click();
  await expect(workbench.line("#@ fault")).toBeVisible();
  await expect(workbench.line("tr slow :")).toBeVisible();
  await expect(workbench.lens(/Check diagnosability · .*diagnosable/)).toBeVisible();

  await workbench.goTo("net sender");
  await workbench.command("tinalens: Show log");
  await expect(workbench.report).toContainText("sender.net");
});

test("the sample of requirements holds, and an edit breaks it with a run", async ({ workbench, page }) => {
  const { view } = workbench;
  workbench.addSamples("help-desk.net", "parts");
  await workbench.start("help-desk.net");
  await expect(workbench.lens("between 1 and 7")).toBeVisible();
  await expect(workbench.status.locator(".codicon-pass")).toBeVisible();
  await expect(workbench.line("ask =>").getByText("<>", { exact: true })).toBeVisible();
  await workbench.command("tinalens: List the invariants");
  await expect(workbench.report).toContainText("idle + busy + with_expert = 1");
  await page.getByRole("tab", { name: /^Invariants/ }).click({ button: "middle" });

  await workbench.replaceLine("tr advise", "tr advise : reply [2,w[ with_expert -> idle");
  await page.keyboard.press("Control+s");
  await expect(workbench.status.locator(".codicon-warning")).toBeVisible();
  await workbench.lens(/^Show how .* fails/).click();
  await expect(view.getByRole("option", { name: /fires escalate/ })).toBeVisible();
  await expect(view.getByRole("note")).toContainText("for ever");

  await workbench.open("valve.net");
  await workbench.replaceLine("#@ fault", "#@ verify valve.ltl");
  await page.keyboard.press("Control+s");
  await workbench.open("valve.ltl");
  await expect(page.locator('[id="status.editor.mode"]')).toHaveText("Tina formulas");
  await expect(page.locator('[data-uri$="/valve.ltl"] .squiggly-warning')).toHaveCount(1);
});

test("in manual mode, checks wait for the palette", async ({ workbench, page }) => {
  await workbench.start("pump.net", { "tinalens.check.when": "manual" });
  await expect(workbench.lens("Check diagnosability")).toBeVisible();
  await expect(workbench.status.locator(".codicon-circle-large-outline")).toBeVisible();
  await expect(page.locator(".squiggly-warning")).toHaveCount(0);
  await workbench.command("tinalens: Run the checks of this file");
  await expect(workbench.status).toContainText("not diagnosable");

  await workbench.lens("Check diagnosability").click();
  await expect(workbench.view.locator(".firing.fault")).toContainText("leak");

  await workbench.goTo("net pump");
  await workbench.command("tinalens: Compute twin graph");
  await expect(workbench.view.getByRole("button", { name: /after (a )?fault/ }).first()).toBeVisible();
  await expect(workbench.view.locator(".node.faulty .outline").first()).not.toHaveCSS("stroke-dasharray", "none");

  await workbench.replaceLine("#@ fault", "# no directive");
  await workbench.command("tinalens: Declare as fault");
  await workbench.choice("leak").click();
  await expect(workbench.line("#@ fault f")).toBeVisible();
});

test("a long command can be cancelled", async ({ workbench }) => {
  // The notification closes whether or not the server heard, so listen to what it answers.
  const spy = path.join(workbench.folder, "spy");
  fs.writeFileSync(spy, '#!/bin/sh\n"$TINALENS_SERVER" "$@" | tee "$0.log"\n', { mode: 0o755 });
  const settings = { "tinalens.server.path": spy, "tinalens.check.when": "manual" };
  await workbench.start("endless.net", { ...settings, "tinalens.lens.maxMemory": 2048 });
  await workbench.lens("Compute state classes").click();
  await expect(workbench.notifications).toContainText(/State classes: .*\d/);
  await workbench.notifications.getByRole("button", { name: "Cancel" }).click();
  await expect.poll(() => fs.readFileSync(`${spy}.log`, "utf8")).toContain('"code":-32800');
  await expect(workbench.page.locator("iframe.webview")).toHaveCount(0);

  await workbench.configure({ ...settings, "tinalens.lens.maxMemory": 8 });
  await workbench.lens("Compute state classes").click();
  await expect(workbench.view.getByRole("alert")).toContainText("Incomplete");
});

test("a server that cannot start says what to do, and the path setting mends it", async ({ workbench }) => {
  await workbench.start("pump.net", { "tinalens.server.path": `${workbench.folder}/missing` });
  await expect(workbench.notifications).toContainText(
    "there is no such program. Correct the setting tinalens.server.path",
  );
  await workbench.configure({ "tinalens.server.path": process.env.TINALENS_SERVER });
  await expect(workbench.status).toContainText("not diagnosable");
});
