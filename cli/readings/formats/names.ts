export const FORMATS = ["key-value", "json", "table", "csv", "influx", "prometheus", "scenario"] as const;

export type Format = (typeof FORMATS)[number];
