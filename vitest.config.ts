import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{packages,tools,examples}/*/test/**/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests run the built packages, loaded by Node itself, exactly as their workers do.
    server: { deps: { external: [/\/dist\//] } },
  },
});
