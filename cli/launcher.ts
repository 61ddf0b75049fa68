#!/usr/bin/env node
// The installed executable. It runs the bundle's files from V8 bytecode that it keeps beside them, as Python does
// in __pycache__: compiling and resolving them anew would be a third of what a `call` adds to Node's own start.
// Where that folder cannot be written, the files are compiled on every run.
import type { Script } from "node:vm";

const builtin = process.getBuiltinModule;
const fs = builtin("node:fs");
const path = builtin("node:path");
const vm = builtin("node:vm");

const ROOT = import.meta.dirname;
// V8 checks only a source's length, so the bundler puts a hash of all sources in place of BUILD_HASH.
const CACHE = `${ROOT}/cache/BUILD_HASH-${process.version}-${process.platform}-${process.arch}`;
const MAX_BYTECODE_RATIO = 8;
const MAIN = path.join(ROOT, "lib", "main.cjs");
const unsaved = new Map<string, Script>();
const modules = new Map<string, { exports: unknown }>();

function load(file: string): unknown {
  let module = modules.get(file);
  if (module) return module.exports;
  module = { exports: {} };
  modules.set(file, module);
  const folder = path.dirname(file);
  const require = (name: string): unknown => (name[0] === "." ? load(path.join(folder, name)) : builtin(name));
  compile(file).runInThisContext()(module.exports, require, module, file, folder);
  return module.exports;
}

function compile(filename: string): Script {
  const source = `(function(exports,require,module,__filename,__dirname){${fs.readFileSync(filename, "utf8")}\n})`;
  const cacheFile = `${CACHE}/${filename.slice(ROOT.length + 1).replaceAll(path.sep, "-")}.bin`;
  try {
    // V8 ignores bytecode that was made with other flags.
    if (fs.existsSync(cacheFile))
      return new vm.Script(source, { filename, cachedData: readBytecode(cacheFile, source.length) });
    fs.mkdirSync(CACHE, { recursive: true });
    fs.accessSync(CACHE, fs.constants.W_OK);
  } catch {
    return new vm.Script(source, { filename });
  }
  // The main file is compiled whole, since any command may be the first. Of the others, which hold the large
  // libraries, only the functions that this run has used are kept: unused bytecode takes time to load too.
  const setFlag = builtin("node:v8").setFlagsFromString;
  if (filename === MAIN) setFlag("--no-lazy");
  const script = new vm.Script(source, { filename });
  if (filename === MAIN) setFlag("--lazy");
  unsaved.set(cacheFile, script);
  if (unsaved.size === 1) process.on("exit", saveBytecode);
  return script;
}

/** One read into ample room is quicker than `readFileSync`; the unused part is never touched. */
function readBytecode(cacheFile: string, sourceLength: number): Uint8Array {
  const room = new Uint8Array(MAX_BYTECODE_RATIO * sourceLength);
  const fd = fs.openSync(cacheFile, "r");
  const size = fs.readSync(fd, room, 0, room.length, 0);
  fs.closeSync(fd);
  return size < room.length ? room.subarray(0, size) : fs.readFileSync(cacheFile);
}

function saveBytecode(): void {
  for (const [cacheFile, script] of unsaved) {
    const draft = `${cacheFile}.${process.pid}`;
    try {
      // V8 trusts bytecode, so a power cut must not leave half of it under the real name.
      fs.writeFileSync(draft, script.createCachedData(), { flush: true });
      fs.renameSync(draft, cacheFile);
    } catch {
      fs.rmSync(draft, { force: true });
    }
  }
}

load(MAIN);
