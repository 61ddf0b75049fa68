import fc from "fast-check";

// Property tests try the same cases in every run. SEED=<n> tries others.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 4223), numRuns: 300 });
