import js from '@eslint/js';
import globals from 'globals';

export default [
  {ignores: ['build*/']},
  js.configs.recommended,
  {rules: {curly: 'error', eqeqeq: 'error', 'max-len': ['error', 130], 'prefer-const': 'error'}},
  {files: ['cli/**'], languageOptions: {globals: globals.browser}},
  {files: ['tests/**'], languageOptions: {globals: {...globals.node, ...globals.browser}}},
];
