import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["bin/", "dist/", ".cache/", "**/.wrangler/", "internal/httpapi/sitefs/site/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.worker, Go: "readonly" } },
    rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" },
  },
  { files: ["e2e/**"], languageOptions: { globals: globals.node } },
  { files: ["wasm/compute/*.js", "public/{lab,loader}/*.js", "public/stills.js"], languageOptions: { sourceType: "script" } },
];
