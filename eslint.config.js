import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import ts from 'typescript-eslint';

/** A layer may import only the layers before it. */
const layers = [
  'format',
  'store',
  'diff',
  'history',
  'merge',
  'worktree',
  'transport',
  'operations',
  'service',
  'cli',
];
const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });

const layerRules = layers.map((layer, position) => ({
  files: [`core/${layer}/**`],
  rules: forbid(
    {
      regex: `^(\\.\\./)+(${[...layers.slice(position + 1), 'electron', 'renderer'].join('|')})/`,
      message: `core/${layer} may import only: ${layers.slice(0, position).join(', ') || 'itself'}.`,
    },
    { regex: '^(electron|react|react-dom)$', message: 'The engine runs on plain Node.' },
    ...(layer === 'format' ? [{ regex: '^node:fs', message: 'core/format does no I/O.' }] : []),
  ),
}));

// Rules that need types, and import cycles, are in .oxlintrc.json: here they take minutes.
export default ts.config(
  { ignores: ['dist', 'out', 'test-results'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    // Git's formats are bytes, so control characters belong in our patterns.
    rules: { eqeqeq: 'error', 'no-control-regex': 'off' },
  },
  ...layerRules,
  {
    files: ['renderer/**/*.{ts,tsx}'],
    plugins: { 'react-hooks': reactHooks },
    languageOptions: { globals: globals.browser },
    rules: {
      'react-hooks/rules-of-hooks': 'error',
      'react-hooks/exhaustive-deps': 'error',
      ...forbid(
        {
          regex: '/core/(?!service/(contract|model)(/|$))',
          message: 'The window takes only the contract and pure models from the engine.',
        },
        {
          regex: '^(node:|electron$)|/electron/',
          message: 'Use the typed client in renderer/api.',
        },
      ),
      'no-restricted-globals': ['error', 'alert', 'confirm', 'prompt', 'Buffer', 'process'],
    },
  },
  { files: ['test/**'], languageOptions: { globals: globals.browser } },
);
