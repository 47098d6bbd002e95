/** The package has no types. These are the steps that its default export takes, in order. */
declare module 'electron-installer-debian' {
  export class Installer {
    constructor(settings: object);
    stagingDir: string;
    options: { packagePaths: string[] };
    generateDefaults(): Promise<void>;
    generateOptions(): void;
    createStagingDir(): Promise<void>;
    createContents(): Promise<void>;
    createPackage(): Promise<void>;
    movePackage(): Promise<void>;
  }
}
