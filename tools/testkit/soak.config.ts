import { mergeConfig } from 'vitest/config';
import base from '../../vitest.config';

// The soak command keeps the time itself.
export default mergeConfig(base, {
  test: { include: ['{packages,tools,examples}/*/test/**/*.soak.ts'], testTimeout: 0 },
});
