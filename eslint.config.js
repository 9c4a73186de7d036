import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/node_modules/", "**/target/", "**/built/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["src/playground/page/*.js", "src/reference/*.js", "npm/playground/*.js", "npm/tests/*.js", "tests/browser/*.js"], languageOptions: { globals: globals.browser } },
];
