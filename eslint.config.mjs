import js from "@eslint/js";

export default [
  js.configs.recommended,
  {
    // A page's scripts share one scope, whose names tsc checks.
    files: ["src/report/page/*.js", "cli/serve/page/*.js"],
    languageOptions: { sourceType: "script" },
    rules: { "no-undef": "off", "no-unused-vars": ["error", { vars: "local" }] },
  },
];
