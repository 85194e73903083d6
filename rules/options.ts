export interface PreferIsEmptyOptions {
  /** Also prefer an existing `isEmpty` where the length is stored. */
  always?: boolean;
}

export interface NoQuadraticDrainOptions {
  /** Report a queue that is emptied with `shift()`. */
  shift?: boolean;
}
