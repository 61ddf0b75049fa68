// Profiles are read synchronously, so `import()` cannot put off loading the parser until a rig needs it.
exports.loadParser = () => require("@rgrove/parse-xml");
