import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 30_000,
    // Most tests wait for sockets and timers, so even a small machine has room for two workers.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    maxConcurrency: 4,
    setupFiles: ["test/support/seed.ts"],
  },
});
