import { manyBridges } from "./bridges.ts";
import { callbacks } from "./callbacks.ts";
import { getters } from "./getters.ts";
import { findMosquitto, Site } from "./site.ts";

export function mqtt(): Promise<void> {
  return withMosquitto(async (site) => {
    await site.startBaseline();
    for (const measure of [getters, callbacks, manyBridges]) await measure(site);
  });
}

export async function withMosquitto(measure: (site: Site) => Promise<void>): Promise<void> {
  const mosquitto = findMosquitto();
  if (!mosquitto) return console.log("skipped: mosquitto is not installed");
  const site = new Site();
  try {
    await site.open(mosquitto);
    await measure(site);
  } finally {
    await site.close();
  }
}
