import { toDisplayText } from '../../format/bytes';
import type { configCalls } from '../contract/config';
import type { Handlers } from '../handler';
import { writing } from '../operations/writing';
import { changeConfig, listConfig } from './config';

export const handlers: Handlers<keyof typeof configCalls> = {
  'config.list': (_, { repository }) => listConfig(repository),
  'config.change'(input, context) {
    const title = `${input.to === undefined ? 'Remove' : 'Set'} ${toDisplayText(input.key)}`;
    return writing(input, context, title, ({ repository }) => changeConfig(repository, input));
  },
};
