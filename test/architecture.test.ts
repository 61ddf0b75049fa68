import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

const BASE = ["shell", "connection", "protocol", "generated"];

/** What each folder of cli/ may import from. */
const ALLOWED = {
  protocol: ["generated"],
  generated: ["protocol"],
  connection: ["protocol"],
  shell: ["connection", "protocol"],
  files: ["shell", "protocol"],
  images: ["files", "protocol"],
  simulator: ["images", "protocol"],
  dmx: ["files", ...BASE],
  commands: ["simulator", "images", "files", ...BASE],
};

const folderOf = (file) => file.split("/")[0];
const sources = readdirSync("cli", { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => ({ file, text: readFileSync(join("cli", file), "utf8") }));

test("imports point one way", () => {
  const strays = sources
    .filter(({ file }) => file.includes("/"))
    .flatMap(({ file, text }) =>
      [...text.matchAll(/(?:from |import\()"(\.[^"]+)"/g)]
        .map(([, path]) => join(dirname(file), path))
        .filter((target) => ![folderOf(file), ...ALLOWED[folderOf(file)]].includes(folderOf(target)))
        .map((target) => `${file} imports ${target}`),
    );
  expect(strays).toEqual([]);
});

test("only main.ts touches the process's arguments, streams and exit", () => {
  const users = sources.filter(({ text }) =>
    /process\.(argv|exit|exitCode|stdin|stdout\.|stderr\.)\b|console\./.test(text),
  );
  expect(users.map(({ file }) => file)).toEqual(["main.ts"]);
});
