import { test as base, expect, type FrameLocator, type Locator, type Page } from "@playwright/test";
import fs from "node:fs";
import path from "node:path";
import { repository, startCodeServer, type CodeServer } from "./code-server";

/** These only keep the window empty and offline, and saving explicit. All that bears on editing is as users have it. */
const QUIET_SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.editor.useModal": "off",
  "workbench.tips.enabled": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "telemetry.telemetryLevel": "off",
  "extensions.autoUpdate": false,
  "extensions.autoCheckUpdates": false,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "git.enabled": false,
};

/** How long a step of the rig waits before it is tried again, and before it is given up. */
const RETRY_MS = 5_000;
const PATIENCE_MS = 45_000;

/** One VS Code window on a fresh copy of the fixtures. */
export class Workbench {
  readonly folder: string;

  constructor(
    readonly page: Page,
    private readonly server: CodeServer,
  ) {
    this.folder = path.join(fs.mkdtempSync(path.join(server.folder, "workspace-")), "nets");
    fs.cpSync(path.join(repository, "tests/editors/fixtures"), this.folder, { recursive: true });
  }

  async start(file: string, settings: object = {}): Promise<void> {
    // code-server reads the settings that belong to a machine, such as paths, from a file of their own.
    const files = { User: QUIET_SETTINGS, Machine: settings };
    for (const [scope, content] of Object.entries(files)) {
      const folder = path.join(this.server.folder, "data", scope);
      fs.mkdirSync(folder, { recursive: true });
      fs.writeFileSync(path.join(folder, "settings.json"), JSON.stringify(content));
    }
    await this.page.goto(`${this.server.address}?folder=${this.folder}`);
    await this.open(file);
  }

  /** Replaces the settings given to `start`. It types them, since this installation watches no files. */
  async configure(settings: object): Promise<void> {
    await this.command("Preferences: Open Remote Settings (JSON)");
    const tab = this.page.getByRole("tab", { name: "settings.json" });
    await this.page.locator('.monaco-editor[data-uri$="/settings.json"] .view-line').click();
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.insertText(JSON.stringify(settings));
    // What the editor closed by itself is now left over.
    await this.page.keyboard.press("Control+Shift+End");
    await this.page.keyboard.press("Delete");
    await expect(tab).toContainClass("dirty");
    await this.page.keyboard.press("Control+s");
    await expect(tab).not.toContainClass("dirty");
    await tab.click({ button: "middle" });
  }

  async reload(): Promise<void> {
    const loaded = this.page.waitForEvent("load");
    await this.command("Developer: Reload Window");
    await loaded;
    await expect(this.status).toBeVisible();
  }

  /** Opens a file in the first group. It goes to the active one, where it could hide a view. */
  async open(file: string): Promise<void> {
    const groups = this.page.locator(".editor-group-container");
    if ((await groups.count()) > 1) await this.focus(groups.first().locator(".tab.active"));
    await this.page.getByRole("treeitem", { name: file, exact: true }).dblclick();
    await expect(groups.first().locator(`.monaco-editor[data-uri$="/${file}"] .view-line`).first()).toBeVisible();
  }

  /**
   * Clicks until a text editor has the focus. A key cannot do this: a view hands its keys to the window
   * late, and loses them while it is taking the focus back from a dialog.
   */
  private async focus(target: Locator, position?: { x: number; y: number }): Promise<void> {
    await expect(async () => {
      await target.click({ position });
      const editor = this.page.locator(".editor-group-container.active .editor-instance .monaco-editor.focused");
      await expect(editor).toBeVisible({ timeout: RETRY_MS });
    }).toPass({ timeout: PATIENCE_MS });
  }

  line(text: string): Locator {
    return this.page.locator(".editor-instance .view-line", { hasText: text }).first();
  }

  lens(title: string | RegExp): Locator {
    return this.page.locator(".codelens-decoration a", { hasText: title });
  }

  choice(label: string): Locator {
    return this.page.locator(".quick-input-list .monaco-list-row", { hasText: label }).first();
  }

  get status(): Locator {
    return this.page.locator('[id="tinalens.tinalens.status"]');
  }

  get report(): Locator {
    return this.page.locator('.monaco-editor[data-uri^="tinalens-report"]');
  }

  get notifications(): Locator {
    return this.page.locator(".notifications-toasts");
  }

  /** The view in front. Those behind it stay loaded, but hidden. */
  get view(): FrameLocator {
    return this.page.locator("iframe.webview.ready:visible").last().contentFrame().frameLocator("#active-frame");
  }

  /** The view of that kind, where several are side by side. */
  async viewOf(kind: "graph" | "witness" | "net"): Promise<FrameLocator> {
    const frames = this.page.locator("iframe.webview.ready:visible");
    let found: FrameLocator | undefined;
    await expect(async () => {
      for (const frame of await frames.all()) {
        const view = this.page
          .frameLocator(`iframe[name="${(await frame.getAttribute("name")) ?? ""}"]`)
          .frameLocator("#active-frame");
        if ((await view.locator(`body[data-view="${kind}"]`).count()) > 0) found = view;
      }
      expect(found).toBeDefined();
    }).toPass({ timeout: PATIENCE_MS });
    return found ?? this.view;
  }

  /** Puts files or folders of the repository's samples in the workspace, before it starts. */
  addSamples(...names: string[]): void {
    for (const name of names) {
      fs.cpSync(path.join(repository, "samples", name), path.join(this.folder, name), { recursive: true });
    }
  }

  /** What the stepper has written into the source, each after the first two words of its line. */
  sourceMarks(): Promise<string[]> {
    return this.page.evaluate(() =>
      Array.from(document.querySelectorAll('.editor-instance .view-line [class*="ced-"]'))
        .map((mark) => ({ mark, text: getComputedStyle(mark, "::after").content }))
        .filter(({ text }) => text.length > 2 && text.startsWith('"'))
        .map(
          ({ mark, text }) =>
            `${mark.closest(".view-line")?.textContent.split(/\s/, 2).join(" ") ?? ""} ${text.slice(1, -1)}`,
        ),
    );
  }

  async command(title: string): Promise<void> {
    const entry = this.page.locator(".quick-input-list .label-name", { hasText: title }).first();
    // A view that is loading can swallow the key, or close the palette by taking the focus.
    await expect(async () => {
      await this.page.keyboard.press("F1");
      await this.page.locator(".quick-input-box input").fill(`>${title}`, { timeout: RETRY_MS });
      await expect(entry).toBeVisible({ timeout: RETRY_MS });
    }).toPass({ timeout: PATIENCE_MS });
    await entry.click();
  }

  /** Puts the cursor at the start of the line that holds `text`. */
  async goTo(text: string): Promise<void> {
    await this.focus(this.line(text), { x: 1, y: 8 });
  }

  async replaceLine(text: string, replacement: string): Promise<void> {
    await this.goTo(text);
    await this.page.keyboard.press("Shift+End");
    await this.page.keyboard.insertText(replacement);
  }

  /** The source lines that a view has highlighted. */
  highlightedLines(): Promise<string[]> {
    return this.page.evaluate(() => {
      const tops = Array.from(
        document.querySelectorAll('.view-overlays [class*="TextEditorDecorationType"]'),
        (mark) => mark.parentElement?.style.top,
      );
      return Array.from(document.querySelectorAll<HTMLElement>(".editor-instance .view-line"))
        .filter((line) => tops.includes(line.style.top))
        .map((line) => line.textContent.replace(/\s+/g, " ").split(" ", 2).join(" "))
        .sort();
    });
  }

  /** Accepts the name that the save dialog proposes, and returns what is then written. */
  async acceptExport(name: string): Promise<string> {
    const file = path.join(this.folder, name);
    await expect(this.page.locator(".quick-input-box input")).toHaveValue(file);
    await this.page.locator(".quick-input-widget").getByRole("button", { name: "OK", exact: true }).click();
    await expect(this.page.locator(".quick-input-widget")).toBeHidden();
    await expect.poll(() => fs.statSync(file, { throwIfNoEntry: false })?.size ?? 0).toBeGreaterThan(0);
    return fs.readFileSync(file, "utf8");
  }
}

export const test = base.extend<{ workbench: Workbench }, { codeServer: CodeServer }>({
  codeServer: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const server = await startCodeServer();
      await use(server);
      await server.stop();
    },
    { scope: "worker" },
  ],
  workbench: async ({ page, codeServer }, use) => {
    await use(new Workbench(page, codeServer));
    // Leaving the page ends its extension host, which would otherwise wait for it to come back.
    await page.goto("about:blank");
  },
});
