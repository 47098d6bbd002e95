import { tagHighlighter, tags, type Tag } from '@lezer/highlight';
import type { SyntaxClass } from './class-names';

const tagsByClass: Record<SyntaxClass, Tag[]> = {
  'syntax-keyword': [tags.keyword, tags.tagName],
  'syntax-string': [tags.string, tags.regexp, tags.url, tags.monospace, tags.inserted],
  'syntax-constant': [
    tags.number,
    tags.bool,
    tags.null,
    tags.atom,
    tags.escape,
    tags.color,
    tags.deleted,
    tags.special(tags.variableName),
  ],
  'syntax-comment': [tags.comment, tags.quote],
  'syntax-function': [
    tags.function(tags.variableName),
    tags.function(tags.propertyName),
    tags.standard(tags.variableName),
    tags.definition(tags.propertyName),
    tags.macroName,
    tags.attributeName,
    tags.link,
  ],
  'syntax-type': [tags.typeName, tags.className, tags.namespace, tags.labelName],
  'syntax-meta': [tags.meta],
  'syntax-heading': [tags.heading, tags.strong],
};

/** Also fits CodeMirror's `syntaxHighlighting`; import syntax.css beside it. */
export const syntaxHighlighter = tagHighlighter(
  Object.entries(tagsByClass).map(([name, tag]) => ({ tag, class: name })),
);
