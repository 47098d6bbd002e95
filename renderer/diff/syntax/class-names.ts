/** The classes that syntax.css colours. Apart from the highlighter, which is loaded lazily. */
export const syntaxClasses = [
  'syntax-keyword',
  'syntax-string',
  'syntax-constant',
  'syntax-comment',
  'syntax-function',
  'syntax-type',
  'syntax-meta',
  'syntax-heading',
] as const;

export type SyntaxClass = (typeof syntaxClasses)[number];
