import js from "@eslint/js";
import globals from "globals";

// These scripts have no type annotations, and are left out.
const UNCHECKED = ["page/{common,page,swipes,transfers,worker,workers}.js", "tests/{browser.test,driver,speed}.js"];

export default [
  { ignores: UNCHECKED },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  // The tests run in Node, and hand functions to the page.
  { files: ["tests/*.js"], languageOptions: { globals: globals.node } },
];
