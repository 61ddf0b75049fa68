/** The standalone executable is built with Bun. This is the one place that asks which runtime it is. */
export const IS_STANDALONE = "bun" in process.versions;
