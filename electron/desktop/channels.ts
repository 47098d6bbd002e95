/** The only IPC channels: one that announces a newly loaded page, and one for all messages. */
export const connectChannel = 'plait:connect';
export const messageChannel = 'plait:message';
