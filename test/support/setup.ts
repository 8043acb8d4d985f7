import { afterEach } from "vitest";

// Tests that wait for child processes synchronously would otherwise keep a worker from reporting in time.
afterEach(() => new Promise((resolve) => setImmediate(resolve)));
