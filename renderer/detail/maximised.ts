/** The history view hides the graph while this is set. */
export const maximisedPreference = 'history.detailMaximised';
export const maximiseShortcut = 'Mod+Shift+M';
