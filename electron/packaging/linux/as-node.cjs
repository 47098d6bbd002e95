// Electron would take a user's file named *.asar for a folder.
process.noAsar = true;
// An editor or browser built on Electron, started by us, would become Node too.
delete process.env.ELECTRON_RUN_AS_NODE;
