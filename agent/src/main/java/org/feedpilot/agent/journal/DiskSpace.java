package org.feedpilot.agent.journal;

import java.util.Optional;

/**
 * The store's disk at one moment.
 *
 * @param journalBytes with its write-ahead log
 * @param warning present while space is short
 */
public record DiskSpace(long journalBytes, long freeBytes, Optional<String> warning) {}
