import { expect } from "@playwright/test";
import { test } from "./workbench";

test("a lens opens the graph, which leads to the source, exports and goes stale", async ({ workbench, page }) => {
  const { view } = workbench;
  await workbench.start("pump.net");
  await workbench.lens("Compute state classes").click();
  await expect(view.locator("header")).toContainText("4 classes, 5 edges");
  await expect(view.locator(".node")).toHaveCount(4);
  await expect(view.locator(".edge")).toHaveCount(5);
  await expect(workbench.lens("4 classes, 5 edges")).toBeVisible();
  await expect(view.getByRole("button", { name: "Class 0, initial" }).locator(".entry")).toBeVisible();

  await view.locator(".node", { hasText: "running" }).click();
  await expect(view.getByRole("region", { name: "Marking" })).toContainText("running");
  await expect(view.getByRole("region", { name: "Firing domain" })).toContainText("2 < report < 5");
  await view.locator(".edge .caption", { hasText: "leak : f" }).click();
  await expect.poll(() => workbench.highlightedLines()).toEqual(["tr leak"]);

  const scene = view.locator(".scene");
  for (const key of ["+", "ArrowLeft", "0"]) {
    const before = (await scene.getAttribute("transform")) ?? "";
    await page.keyboard.press(key);
    await expect(scene).not.toHaveAttribute("transform", before);
  }
  await page.keyboard.press("/");
  await page.keyboard.type("worn");
  await page.keyboard.press("Enter");
  await expect(view.getByRole("status", { name: "Matches" })).toHaveText("1 of 1");
  await expect(view.getByRole("region", { name: "Marking" })).toContainText("worn");
  await view.getByRole("button", { name: "Class 0, initial" }).press("Enter");
  await expect(view.getByRole("region", { name: "Marking" })).toContainText("idle");

  for (const [format, content] of Object.entries({
    SVG: /^<svg .*leak : f/,
    DOT: /digraph/,
    AUT: /^des ?\(0, ?5, ?4\)/,
  })) {
    await view.getByRole("button", { name: format, exact: true }).click();
    expect(await workbench.acceptExport(`pump.${format.toLowerCase()}`)).toMatch(content);
  }

  await workbench.replaceLine("tr leak", "tr leak : f [6,7] running -> leaking");
  await expect(view.getByRole("alert")).toContainText("Stale");
  await view.getByRole("button", { name: "Compute again" }).click();
  await expect(view.locator("header")).toContainText("2 classes, 2 edges");
  await expect(view.getByRole("alert")).toHaveCount(0);
});

test("a product, with a file from the picker or the directive, marks its locks and is encoded", async ({
  workbench,
  page,
}) => {
  const { view } = workbench;
  await workbench.start("sender.net");
  await workbench.lens("Compute product graph with…").click();
  await workbench.choice("receiver.net").click();
  await expect(view.getByRole("button", { name: /^Class \d+, deadlock/ }).locator(".inner")).toBeVisible();
  await expect(view.getByRole("button", { name: /^Class \d+, timelock/ }).locator("path.outline")).toBeVisible();

  await view.locator(".edge .caption", { hasText: "message" }).click();
  await expect.poll(() => workbench.highlightedLines()).toEqual(["tr send"]);

  await page.getByRole("tab", { name: "Product: sender.net" }).click({ button: "middle" });
  await expect(page.locator("iframe.webview")).toHaveCount(0);
  await workbench.command("tinalens: Compute product graph");
  await expect(view.locator("h1")).toContainText("receiver.net");

  await workbench.goTo("net sender");
  await workbench.command("tinalens: Encode for Tina");
  await workbench.choice("IPTPN").click();
  await expect(page.getByRole("tab", { name: /^sender-product-iptpn\.net/ })).toBeVisible();
});

test("a graph opens whole, refits, marks locks and faults, and survives a reload", async ({ workbench, page }) => {
  const { view } = workbench;
  const areAllInView = async () => {
    for (const node of await view.locator(".node").all()) await expect(node).toBeInViewport({ ratio: 0.99 });
  };
  await workbench.start("early.net");
  await workbench.lens(/^Compute product graph( · .*)?$/).click();
  await expect(view.locator(".node.partly-locked")).toHaveAccessibleName(/partly/);
  await expect(view.locator(".node.timelock")).toHaveCount(0);
  await page.getByRole("tab", { name: "Product: early.net" }).click({ button: "middle" });

  await workbench.open("pump.net");
  await workbench.replaceLine("tr late_report", "tr late_report : ok [3,4] leaking -> idle");
  await workbench.replaceLine("pl idle", "pl idle (2)");
  await page.keyboard.press("Control+s");
  await workbench.lens("Compute state classes").click();
  await expect(view.locator(".node.faulty").first()).toBeVisible();
  await expect(view.locator(".node.initial")).not.toContainClass("faulty");
  await areAllInView();
  await page.setViewportSize({ width: 1100, height: 620 });
  await areAllInView();
  for (const query of ["idle*2", "after fault"]) {
    await view.getByRole("searchbox").fill(query);
    await view.getByRole("searchbox").press("Enter");
    await expect(view.getByRole("status", { name: "Matches" })).toHaveText(/^1 of/);
  }

  const classes = await view.locator(".node").count();
  await workbench.reload();
  await expect(view.locator(".node")).toHaveCount(classes);
});

test("a million classes open on a neighbourhood that grows on click", async ({ workbench }) => {
  const { view } = workbench;
  await workbench.start("dials.net", { "tinalens.check.when": "manual" });
  await workbench.lens("Compute state classes").click();
  await expect(view.locator("header")).toContainText("1,000,000 classes, 5,400,000 edges", { timeout: 90_000 });
  await expect(view.locator(".node")).toHaveCount(20);
  await view.locator(".node.more").last().press("Enter");
  await expect(view.locator(".node")).toHaveCount(26);

  await view.getByRole("searchbox").fill("deadlock");
  await view.getByRole("searchbox").press("Enter");
  await expect(view.getByRole("button", { name: "Class 999999, deadlock" })).toBeInViewport();
});
