#!/usr/bin/env node
// The executable of the npm package. Node's compile cache, from 22.1 on, serves only what is loaded after it is on.
require("node:module").enableCompileCache?.();
require("./lib/main.cjs");
