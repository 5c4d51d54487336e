import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "vscode",
  testMatch: process.env.SCREENSHOTS ? "screenshots.ts" : "*.spec.ts",
  workers: 1,
  forbidOnly: true,
  timeout: 300_000,
  expect: { timeout: 45_000 },
  reporter: "list",
  use: {
    viewport: { width: 1400, height: 860 },
    actionTimeout: 45_000,
    screenshot: "only-on-failure",
    launchOptions: {
      executablePath: process.env.CHROMIUM,
      args: [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-quic",
        // Nothing but the editor can be reached, which also shows that the views work offline.
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
    },
  },
});
