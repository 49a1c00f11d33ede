export function cached(path: string): string;
export function installFromConda(folder: string, specs: string[], purpose: string): string;
