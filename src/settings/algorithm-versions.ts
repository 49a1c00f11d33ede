/**
 * Results of "auto" name this version, and its saved search states carry it. It goes up with every change to what
 * "auto" gives for a seed, or to what it saves.
 */
export const AUTO_VERSION = 2;

/** The states of "de" and "cmaes" carry this version. A new one must come with an upgrade from the one before. */
export const PINNED_STATE_VERSION = 2;
