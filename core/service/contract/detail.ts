export const detailCalls = {};
