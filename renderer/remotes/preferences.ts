/** Minutes between background fetches; 0 for none. */
export const fetchIntervalPreference = 'remotes.fetchInterval';
