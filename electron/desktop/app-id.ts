/** How macOS and Windows know Plait. An installer's shortcuts must carry the same. */
export const appId = 'app.plait.Plait';
