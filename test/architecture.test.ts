import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

/** The folders of cli/ from the top down. Each may import only from those after it. */
const LAYERS =
  "commands mqtt dmx readings simulator grammar output execute files session client devices connection protocol".split(
    " ",
  );
const mayImport = (from, to) =>
  to === "generated" || LAYERS.indexOf(to) >= LAYERS.indexOf(from === "generated" ? "devices" : from);

const folderOf = (file) => file.split("/")[0];
const sources = readdirSync("cli", { recursive: true })
  .filter((file) => file.endsWith(".ts") && file !== "generated/types.d.ts")
  .map((file) => ({ file, text: readFileSync(join("cli", file), "utf8") }));

test("imports point one way", () => {
  const strays = sources
    .filter(({ file }) => file.includes("/"))
    .flatMap(({ file, text }) =>
      [...text.matchAll(/(?:from |import\()"(\.[^"]+)"/g)]
        .map(([, path]) => join(dirname(file), path))
        .filter((target) => !mayImport(folderOf(file), folderOf(target)))
        .map((target) => `${file} imports ${target}`),
    );
  expect(strays).toEqual([]);
});

test("no file imports itself by way of others, not even its types", () => {
  const imports = new Map(
    sources.map(({ file, text }) => [
      file,
      [...text.matchAll(/from "(\.[^"]+)"/g)].map(([, path]) => join(dirname(file), path)),
    ]),
  );
  const checked = new Set();
  const circles = [];
  const visit = (file, trail) => {
    if (trail.includes(file)) circles.push([...trail, file].join(" > "));
    else if (!checked.has(file)) for (const next of imports.get(file) ?? []) visit(next, [...trail, file]);
    checked.add(file);
  };
  for (const file of imports.keys()) visit(file, []);
  expect(circles).toEqual([]);
});

test("only main.ts touches the process's arguments, streams and exit", () => {
  const users = sources.filter(({ text }) =>
    /process\.(argv|exit|exitCode|stdin|stdout\.|stderr\.)\b|console\./.test(text),
  );
  expect(users.map(({ file }) => file)).toEqual(["main.ts"]);
});
