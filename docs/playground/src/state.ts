// What the user has typed and chosen, and its form in a link. It goes in the fragment, which no server is sent.
const LANGUAGES = ['js', 'ts', 'tsx'] as const;
export type Language = (typeof LANGUAGES)[number];

export interface State {
  code: string;
  language: Language;
  preset: 'recommended' | 'strict';
  assumeArrays: boolean;
  assumePlainKeys: boolean;
  /** The `lists` setting as it was typed, which may not be JSON yet. */
  lists: string;
}

function through(stream: CompressionStream | DecompressionStream, data: BlobPart): Response {
  return new Response(new Blob([data]).stream().pipeThrough(stream));
}

export async function toFragment(state: State): Promise<string> {
  const packed = await through(new CompressionStream('deflate'), JSON.stringify(state)).arrayBuffer();
  const binary = Array.from(new Uint8Array(packed), byte => String.fromCharCode(byte)).join('');
  return `#${btoa(binary).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

/** Gives `undefined` for a link that is damaged or cut short. */
export async function fromFragment(fragment: string): Promise<State | undefined> {
  try {
    const binary = atob(fragment.slice(1).replaceAll('-', '+').replaceAll('_', '/'));
    const packed = Uint8Array.from(binary, character => character.charCodeAt(0));
    const found = JSON.parse(await through(new DecompressionStream('deflate'), packed).text()) as Record<
      string,
      unknown
    >;
    if (typeof found.code !== 'string') return undefined;
    return {
      code: found.code,
      language: LANGUAGES.find(language => language === found.language) ?? 'js',
      preset: found.preset === 'recommended' ? 'recommended' : 'strict',
      assumeArrays: found.assumeArrays === true,
      assumePlainKeys: found.assumePlainKeys === true,
      lists: typeof found.lists === 'string' ? found.lists : '',
    };
  } catch {
    return undefined;
  }
}
