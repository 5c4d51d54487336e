import { expect } from "@playwright/test";
import { test } from "./workbench";

test("the warning opens its witness, which steps through the source", async ({ workbench, page }) => {
  const { view } = workbench;
  await workbench.start("pump.net");
  await expect(page.locator(".squiggly-warning").first()).toBeAttached();
  await workbench.goTo("# A leaking pump");
  await page.keyboard.press("F8");
  await expect(page.locator(".marker-widget")).toContainText("not-diagnosable");
  await page.keyboard.press("Escape");
  await page.keyboard.press("Control+.");
  const action = page.locator(".action-widget .monaco-list-row", { hasText: "Show" });
  // The menu ignores clicks until the mouse has moved over it.
  await action.hover({ force: true });
  await action.click();

  await expect(view.locator(".firing.fault")).toContainText("leak");
  const cycle = view.getByRole("group", { name: "Repeats for ever" });
  await expect(
    cycle.getByRole("option", { name: /faulty run fires late_report, healthy run fires report, ok is observed/ }),
  ).toBeVisible();
  await expect(view.getByRole("region", { name: "Faulty marking" })).toContainText("idle");

  await view.getByRole("button", { name: "Next" }).click();
  await expect.poll(() => workbench.highlightedLines()).toEqual(["tr start"]);
  await page.keyboard.press("ArrowDown");
  await expect.poll(() => workbench.highlightedLines()).toEqual(["tr leak"]);
  await expect(view.getByRole("region", { name: "Faulty marking" })).toContainText("leaking");
  await expect(view.getByRole("region", { name: "Healthy marking" })).toContainText("running");
  await page.keyboard.press("ArrowDown");
  await expect.poll(() => workbench.highlightedLines()).toEqual(["tr late_report", "tr report"]);

  await expect(cycle).toContainText(/every \d/);
  await page.keyboard.press("End");
  const dateOf = async () => {
    const [numerator, denominator = 1] = ((await view.getByRole("status").innerText()).split(" ").at(-1) ?? "").split(
      "/",
    );
    return Number(numerator) / Number(denominator);
  };
  const endOfLap = await dateOf();
  await page.keyboard.press("ArrowDown");
  await expect(view.getByRole("status")).toContainText("lap 2");
  expect(await dateOf()).toBeGreaterThanOrEqual(endOfLap);

  await workbench.replaceLine("tr worn_start", "tr worn_start : go [1,1] worn -> leaking");
  await expect(view.getByRole("alert")).toContainText("Stale");
  await view.getByRole("button", { name: "Compute again" }).click();
  await expect(view.getByRole("status")).toHaveText("At the start");
  await expect(view.getByRole("alert")).toHaveCount(0);
});

test("a missed deadline and a single run are drawn too, checked when idle", async ({ workbench }) => {
  const { view } = workbench;
  workbench.addSamples("watchdog.net", "handshake.net", "parts");
  await workbench.start("watchdog.net", { "tinalens.check.when": "idle" });
  await workbench.lens("Show how the fault hang hides").click();
  await expect(view.getByRole("note")).toContainText("until 4");
  await workbench.goTo("#@ fault");
  await workbench.command("tinalens: Run the checks of this file");
  await expect(workbench.notifications).toContainText(/deadline.*missed/);
  await workbench.replaceLine("#@ fault", "#@ fault hang within 4");
  await expect(workbench.status).toHaveText("hang: diagnosable within 4");
  await view.getByRole("button", { name: "Compute again" }).click();
  await expect(view.locator("h1")).toContainText("hang: diagnosable within 4");
  await expect(view.getByRole("listbox")).toHaveCount(0);

  await workbench.open("handshake.net");
  await workbench.lens("Show a run to a timelock").click();
  await expect(view.locator("h1")).toHaveText("A run to a timelock");
  await expect(view.locator(".lane.healthy")).toHaveCount(0);
  await expect(view.locator(".ending.locks")).toBeVisible();
  await view.getByRole("button", { name: "Next" }).click();
  await expect(view.getByRole("option", { selected: true })).toHaveAccessibleName(/the run fires .*\.1 \| .*\.2/);
});

test("a long run is told in short and in pages, and a deadlock has a lens and no tick", async ({ workbench }) => {
  const { view } = workbench;
  workbench.addSamples("timeout.net");
  await workbench.start("ticker.net", {
    "workbench.colorTheme": "Default High Contrast Light",
    "tinalens.check.timeout": 100,
  });
  await workbench.lens("Show how the fault f hides").click({ timeout: 90_000 });
  await expect(view.getByRole("list", { name: "The run in short" })).toContainText("tick fires 250,000 times");
  const brightness = await view
    .locator("code")
    .first()
    .evaluate((name) => {
      const canvas = new OffscreenCanvas(1, 1).getContext("2d");
      if (!canvas) return [];
      const { color, backgroundColor } = getComputedStyle(name);
      return [color, backgroundColor].map((colour) => {
        canvas.fillStyle = colour;
        canvas.fillRect(0, 0, 1, 1);
        return canvas.getImageData(0, 0, 1, 1).data[1];
      });
    });
  expect(brightness[0]).toBeLessThan(60);
  expect(brightness[1]).toBeGreaterThan(200);

  await workbench.open("countdown.net");
  await workbench.lens("Show how the fault f hides").click();
  await expect(view.getByRole("list", { name: "The run in short" })).toContainText("tick fires 450 times");
  await expect(view.getByRole("option")).toHaveCount(201);
  await view.getByRole("button", { name: "Fault", exact: true }).click();
  await expect(view.getByRole("option", { selected: true })).toHaveAccessibleName(/^At 450, the fault/);
  await expect.poll(() => workbench.highlightedLines()).toEqual(["tr fail"]);
  await view.getByRole("button", { name: "400 earlier steps" }).click();
  await expect(view.getByRole("status")).toContainText(/After step 400 of 45\d, at time 400/);
  await view.getByRole("button", { name: "Next" }).click();
  await expect(view.getByRole("region", { name: "Healthy marking" })).toContainText("401");

  await workbench.open("timeout.net");
  await expect(workbench.status).toContainText("deadlock");
  await expect(workbench.status.locator(".codicon-warning")).toBeVisible();
  await workbench.lens(/Show a run to .*deadlock/).click();
  await expect(view.locator("h1")).toContainText("deadlock");
  await expect(view.getByRole("note")).toBeVisible();
});

test("names that look like markup stay text in every view and in messages", async ({ workbench }) => {
  const { view } = workbench;
  const place = "<img src=x onerror=alert(1)>";
  await workbench.start("markup.net");

  await workbench.lens("Show how the fault f hides").click();
  await expect(view.getByRole("region", { name: "Faulty marking" })).toContainText(place);
  await expect(view.locator(".firing.fault")).toContainText("<b>bold</b>");
  await expect(view.locator("img, b, a")).toHaveCount(0);

  await workbench.lens("Compute state classes").click();
  await expect(view.getByRole("button", { name: "Class 0" }).first()).toContainText(place);
  await expect(view.locator("img, b, a")).toHaveCount(0);
  await view.getByRole("button", { name: "SVG", exact: true }).click();
  expect(await workbench.acceptExport("markup.svg")).toContain("&lt;img src=x onerror=alert(1)&gt;");

  await workbench.goTo("net markup");
  await workbench.command("tinalens: Choose sensors");
  await expect(workbench.notifications).toContainText("command:x");
  await expect(workbench.notifications.locator(".notification-list-item-message a")).toHaveCount(0);

  await workbench.command("tinalens: Show net");
  await expect(view.locator(".place .heading").first()).toContainText(place);
  await expect(view.locator("img, b, a")).toHaveCount(0);
  await expect(view.locator('meta[http-equiv="Content-Security-Policy"]')).toHaveAttribute(
    "content",
    /^default-src 'none';(?!.*unsafe)/,
  );
});
