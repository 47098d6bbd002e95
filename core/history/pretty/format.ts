import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { Config } from '../../store/config/config';

const layouts = ['oneline', 'short', 'medium', 'full', 'fuller', 'raw'] as const;

export type Layout = (typeof layouts)[number];

export interface PrettyFormat {
  layout: Layout | 'template';
  template?: ByteString;
  /** A newline ends each commit, where otherwise one stands between commits. */
  isTerminated: boolean;
  /** Applies unless `--date` is given. */
  dateStyle?: ByteString;
}

const reference: PrettyFormat = {
  layout: 'template',
  template: '%h (%s, %ad)',
  isTerminated: true,
  dateStyle: 'short',
};

/** Reads the value of `--pretty`, following `pretty.<name>` aliases. */
export function parsePrettyFormat(config: Config, value: ByteString): PrettyFormat {
  const followed = new Set<ByteString>();
  for (let text: ByteString | undefined = value; text !== undefined && !followed.has(text);) {
    const layout = layouts.find((name) => name === text?.toLowerCase());
    if (layout) return { layout, isTerminated: layout === 'oneline' };
    if (text === 'reference') return reference;
    if (/^t?format:|%|^$/.test(text)) {
      const template = text.replace(/^t?format:/, '');
      return { layout: 'template', template, isTerminated: !text.startsWith('format:') };
    }
    followed.add(text);
    text = /^[a-z][\w-]*$/i.test(text) ? config.get(`pretty.${text}`) : undefined;
  }
  const message = `'${toDisplayText(value)}' is not a supported format. Use ${layouts.join(', ')}, reference or format:<placeholders>.`;
  throw new PlaitError('bad-argument', message);
}
